/* Pieces: the components into which a partial assignment breaks the residual formula. */
#ifndef MINCC_SUB_COMPONENTS_H
#define MINCC_SUB_COMPONENTS_H

#include "../heap/heap.h"
#include "../propagate/residual.h"

/* Its free variables, then its open clauses, stand in the pool, each in rising order. */
typedef struct {
    size_t start;
    uint32_t variable_count, clause_count;
} Piece;

typedef struct {
    LIST(uint32_t) pool;
    LIST(Piece) stack;
    Var *leaders;
    uint32_t *labels;
    Var *clause_variables;
    Var *loose; /* after a split: the free variables that no open clause holds */
    uint32_t loose_count;
    uint32_t *key;
} Pieces;

static inline const Var *piece_variables(const Pieces *pieces, Piece piece) {
    return pieces->pool.items + piece.start;
}
static inline const uint32_t *piece_clauses(const Pieces *pieces, Piece piece) {
    return pieces->pool.items + piece.start + piece.variable_count;
}

/* Pushes one piece that holds the whole formula. False means no memory, here and below. */
bool pieces_open(Pieces *pieces, const ClauseIndex *index, Arena *arena);
void pieces_free(Pieces *pieces);

/* Pushes the pieces that the assignment leaves of `whole`. */
bool pieces_split(Pieces *pieces, Piece whole, const Residual *residual, Control *control);

/* Writes to `key` what tells this piece from every other, and gives its length. */
uint32_t piece_key(Pieces *pieces, Piece piece, const Residual *residual);

#endif
