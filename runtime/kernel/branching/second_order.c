#include "second_order.h"

#include <string.h>

typedef struct {
    double degree, weight; /* of a clause's neighbours: their number, and the sum of their p */
} Neighbours;

static double chance_of(const Tally *tally, uint32_t clause) {
    return (double)weight_of_length(tally->states[clause] & TALLIED_LENGTH);
}

/* `met` holds, for each clause, 1 + the last clause that counted it. */
static Neighbours neighbours_of(const Tally *tally, uint32_t clause, uint32_t *met,
                                Control *control) {
    const ClauseIndex *index = &tally->residual->index;
    const Lit *lits = row_of(index->clauses, clause);
    uint64_t degree = 0, weight = 0;
    met[clause] = clause + 1;
    for (uint32_t i = 0; i < row_length(index->clauses, clause); i++) {
        if (!residual_is_free(tally->residual, lits[i])) continue;
        const uint32_t *starts = index->occurrences.starts + lit_of(var_of(lits[i]), true);
        for (uint32_t at = starts[0]; at < starts[2]; at++) {
            uint32_t other = index->occurrences.items[at];
            uint32_t length = met[other] == clause + 1 ? 0 : tally->states[other] & TALLIED_LENGTH;
            met[other] = clause + 1;
            degree += length > 0;
            weight += weight_of_length(length);
        }
        control->steps += starts[2] - starts[0];
    }
    return (Neighbours){(double)degree, (double)weight};
}

static Branch choose_second_order(Brancher *brancher, Control *control) {
    const Tally *tally = &brancher->tally;
    const ClauseIndex *index = &brancher->residual->index;
    double *scores = brancher->scratch;
    uint32_t *met = (uint32_t *)(scores + 2 * (size_t)index->variable_count);
    memset(met, 0, index->clauses.count * sizeof *met);
    memset(scores, 0, 2 * (size_t)index->variable_count * sizeof *scores);
    for (uint32_t clause = 0; clause < index->clauses.count && !must_stop(control); clause++) {
        if (!tally->states[clause]) continue;
        Neighbours neighbours = neighbours_of(tally, clause, met, control);
        double own = chance_of(tally, clause) * neighbours.degree;
        const Lit *lits = row_of(index->clauses, clause);
        for (uint32_t i = 0; i < row_length(index->clauses, clause); i++) {
            scores[lits[i]] += own + neighbours.weight;
            scores[negate(lits[i])] -= own;
        }
        control->steps += row_length(index->clauses, clause);
    }
    Lit best = NO_LIT;
    double best_score = 0;
    for (uint32_t i = 0; i < 2 * tally->active_count; i++) {
        Lit lit = 2 * tally->active[i / 2] + i % 2;
        /* Pairs that both hold L were added twice, and neighbours with L were taken off. */
        double holders = tally->totals[lit];
        double score = scores[lit] - (holders - 1) * (double)tally->weights[lit] +
                       holders * (double)tally->weights[negate(lit)];
        if (best == NO_LIT || score > best_score) best = lit, best_score = score;
    }
    control->steps += index->clauses.count + 2 * tally->active_count;
    return two_way(best);
}

static size_t second_order_scratch(const ClauseIndex *index) {
    return 2 * sizeof(double) * index->variable_count + sizeof(uint32_t) * index->clauses.count;
}

const BranchingRule SECOND_ORDER_RULE = {"second-order", choose_second_order, TALLY_WEIGHTS,
                                         second_order_scratch};
