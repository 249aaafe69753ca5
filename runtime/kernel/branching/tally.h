/* The counts that branching rules score, kept incrementally over a residual formula.
 *
 * An update revisits only the clauses that changed since the last one, so the nodes that end in a
 * conflict and the trials of a probing rule cost nothing here. Only the counts asked for are kept,
 * and only for the candidates: the variables below `candidate_count`. The counts of a variable
 * that is assigned mean nothing. */
#ifndef MINCC_TALLY_H
#define MINCC_TALLY_H

#include "../propagate/residual.h"

/* A longer clause counts as this long. */
#define LONGEST_TALLIED 32
/* A Jeroslow-Wang weight of 1. */
#define WEIGHT_UNIT ((uint64_t)1 << LONGEST_TALLIED)

typedef enum {
    TALLY_LENGTHS = 1,
    TALLY_WEIGHTS = 2,
    TALLY_POSITIVES = 4,
    /* By length, among the clauses with at most one free literal that is no candidate's. */
    TALLY_NEAR = 8,
} TallyKind;

typedef struct {
    Residual *residual;
    unsigned kinds;
    uint32_t candidate_count, longest;
    uint8_t *states; /* each clause as it was last counted */

    uint32_t *totals;    /* by literal: its open clauses */
    uint32_t *by_length; /* by length, then literal */
    uint32_t *near;      /* likewise */
    uint64_t *weights;   /* by literal: the sum of 2^-length */
    uint32_t *positives; /* by literal: its clauses with no free negative literal */
    uint32_t clauses_by_length[LONGEST_TALLIED + 1], positives_by_length[LONGEST_TALLIED + 1];

    Var *active; /* in order: the free candidates that occur in an open clause */
    uint32_t active_count;
} Tally;

/* Counts the residual as it stands; it can serve one tally. False means a failed arena. */
bool tally_attach(Tally *tally, Residual *residual, unsigned kinds, uint32_t candidate_count,
                  Arena *arena);

/* Brings the counts up to date. The trail is propagated. */
void tally_update(Tally *tally, Control *control);
/* The same, and lists the active variables too. */
void tally_survey(Tally *tally, Control *control);

/* The length of the shortest open clause with an active variable. Needs TALLY_LENGTHS. */
uint32_t tally_shortest(const Tally *tally, Control *control);

static inline const uint32_t *tally_of_length(const Tally *tally, uint32_t length) {
    return tally->by_length + 2 * (size_t)length * tally->candidate_count;
}
static inline const uint32_t *tally_near_of_length(const Tally *tally, uint32_t length) {
    return tally->near + 2 * (size_t)length * tally->candidate_count;
}

/* A clause's state is its length, or 0 if it is not open, and these marks. */
enum { TALLIED_LENGTH = 63, TALLIED_POSITIVE = 64, TALLIED_NEAR = 128 };

static inline uint64_t weight_of_length(uint32_t length) {
    return length ? WEIGHT_UNIT >> length : 0;
}

#endif
