#include "sub_components.h"

#include <stdlib.h>

#define NO_LABEL UINT32_MAX
#define JOINED (UINT32_MAX - 1)

bool pieces_open(Pieces *pieces, const ClauseIndex *index, Arena *arena) {
    uint32_t variables = index->variable_count, clauses = index->clauses.count;
    size_t both = (size_t)variables + clauses;
    *pieces = (Pieces){.leaders = TAKE(arena, Var, variables),
                       .labels = TAKE(arena, uint32_t, variables),
                       .clause_variables = TAKE(arena, Var, clauses),
                       .loose = TAKE(arena, Var, variables),
                       .key = TAKE(arena, uint32_t, 2 * both + 4)};
    if (arena->failed || !LIST_RESERVE(pieces->pool, both) ||
        !LIST_PUSH(pieces->stack, (Piece){0, variables, clauses}))
        return false;
    for (uint32_t i = 0; i < both; i++) pieces->pool.items[i] = i < variables ? i : i - variables;
    pieces->pool.count = both;
    return true;
}

void pieces_free(Pieces *pieces) {
    free(pieces->pool.items);
    free(pieces->stack.items);
}

static inline Var leader_of(Var *leaders, Var var) {
    while (leaders[var] != var) var = leaders[var] = leaders[leaders[var]];
    return var;
}

/* Joins the free variables of an open clause under the lowest leader, which it gives. */
static inline Var join_clause(Pieces *pieces, const Residual *residual, uint32_t clause) {
    const Lit *lits = row_of(residual->index.clauses, clause);
    Var leader = NO_LABEL;
    for (uint32_t left = residual_length(residual, clause); left; lits++) {
        if (!residual_is_free(residual, *lits)) continue;
        left--;
        Var other = leader_of(pieces->leaders, var_of(*lits));
        if (leader == NO_LABEL) leader = other;
        Var lower = other < leader ? other : leader;
        pieces->leaders[other] = pieces->leaders[leader] = lower;
        leader = lower;
    }
    pieces->labels[leader] = JOINED;
    return leader;
}

/* Labels each free variable with its piece on the stack, and counts the pieces' variables. */
static void label_variables(Pieces *pieces, Piece whole, const Residual *residual) {
    const Var *variables = piece_variables(pieces, whole);
    pieces->loose_count = 0;
    for (uint32_t i = 0; i < whole.variable_count; i++) {
        Var var = variables[i];
        if (!residual_is_free(residual, lit_of(var, true))) continue;
        if (pieces->leaders[var] != var) {
            pieces->labels[var] = pieces->labels[pieces->leaders[var]];
        } else if (pieces->labels[var] == JOINED) {
            pieces->labels[var] = (uint32_t)pieces->stack.count;
            pieces->stack.items[pieces->stack.count++] = (Piece){0};
        } else {
            pieces->loose[pieces->loose_count++] = var;
            continue;
        }
        pieces->stack.items[pieces->labels[var]].variable_count++;
    }
}

bool pieces_split(Pieces *pieces, Piece whole, const Residual *residual, Control *control) {
    if (!LIST_RESERVE(pieces->pool, (size_t)whole.variable_count + whole.clause_count) ||
        !LIST_RESERVE(pieces->stack, whole.variable_count))
        return false;
    const Var *variables = piece_variables(pieces, whole);
    const uint32_t *clauses = piece_clauses(pieces, whole);
    uint32_t *pool = pieces->pool.items, *labels = pieces->labels;
    Piece *stack = pieces->stack.items;
    size_t first = pieces->stack.count;
    for (uint32_t i = 0; i < whole.variable_count; i++) {
        pieces->leaders[variables[i]] = variables[i];
        labels[variables[i]] = NO_LABEL;
    }
    for (uint32_t i = 0; i < whole.clause_count; i++) {
        bool open = residual_is_open(residual, clauses[i]);
        pieces->clause_variables[i] = open ? join_clause(pieces, residual, clauses[i]) : NO_LABEL;
        if (open) control->steps += row_length(residual->index.clauses, clauses[i]);
    }
    label_variables(pieces, whole, residual);
    for (uint32_t i = 0; i < whole.clause_count; i++)
        if (pieces->clause_variables[i] != NO_LABEL)
            stack[labels[pieces->clause_variables[i]]].clause_count++;

    /* Each start runs along its piece while that is filled, and then moves back. */
    for (size_t piece = first; piece < pieces->stack.count; piece++) {
        stack[piece].start = pieces->pool.count;
        pieces->pool.count += (size_t)stack[piece].variable_count + stack[piece].clause_count;
    }
    for (uint32_t i = 0; i < whole.variable_count; i++)
        if (labels[variables[i]] != NO_LABEL)
            pool[stack[labels[variables[i]]].start++] = variables[i];
    for (uint32_t i = 0; i < whole.clause_count; i++)
        if (pieces->clause_variables[i] != NO_LABEL)
            pool[stack[labels[pieces->clause_variables[i]]].start++] = clauses[i];
    for (size_t piece = first; piece < pieces->stack.count; piece++)
        stack[piece].start -= (size_t)stack[piece].variable_count + stack[piece].clause_count;
    control->steps += whole.variable_count + whole.clause_count;
    return true;
}

static inline unsigned char *put_number(unsigned char *bytes, uint32_t number) {
    for (; number >= 128; number >>= 7) *bytes++ = (unsigned char)(number | 128);
    *bytes++ = (unsigned char)number;
    return bytes;
}

/* The gaps between the variables, a zero, and the gaps between the clauses. A clause that has
 * lost no literal follows from the variables, and is left out. */
uint32_t piece_key(Pieces *pieces, Piece piece, const Residual *residual) {
    const Var *variables = piece_variables(pieces, piece);
    const uint32_t *clauses = piece_clauses(pieces, piece);
    unsigned char *start = (unsigned char *)pieces->key, *end = start;
    uint32_t last = UINT32_MAX;
    for (uint32_t i = 0; i < piece.variable_count; i++) {
        end = put_number(end, variables[i] - last);
        last = variables[i];
    }
    *end++ = 0;
    last = UINT32_MAX;
    for (uint32_t i = 0; i < piece.clause_count; i++) {
        uint32_t clause = clauses[i];
        if (residual_length(residual, clause) == row_length(residual->index.clauses, clause))
            continue;
        end = put_number(end, clause - last);
        last = clause;
    }
    while ((end - start) % 4) *end++ = 0;
    return (uint32_t)((end - start) / 4);
}
