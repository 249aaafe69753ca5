#include "pseudocosts.h"

#include <math.h>

static double change_of(Lit lit, double value) { return is_negated(lit) ? value : 1 - value; }

void pseudocosts_record(Pseudocosts *known, const Basis *basis, Lit lit, double objective,
                        double value, double cutoff) {
    double reached = basis->header->objective < cutoff ? basis->header->objective : cutoff;
    double rise = (reached - objective) / (change_of(lit, value) + 1e-3);
    if (!(rise > -1e-3 && rise < 1e25)) return;
    Lit overall = 2 * basis->lp->variable_count + is_negated(lit);
    for (Pseudocost *record = known->by_literal + lit;; record = known->by_literal + overall) {
        record->sum += fabs(rise);
        record->count++;
        if (record == known->by_literal + overall) return;
    }
}

static double expected_rise(const Pseudocosts *known, const Basis *basis, Lit lit, double value) {
    Pseudocost own = known->by_literal[lit];
    Pseudocost all = known->by_literal[2 * basis->lp->variable_count + is_negated(lit)];
    double usual = (all.sum + 1e-3) / (all.count + 1e-3);
    return change_of(lit, value) * (own.sum + 0.25 * usual) / (own.count + 0.25) + 1e-3 * usual;
}

/* Until the pseudocosts know a variable, it has a head start if it is dear and in many rows. */
static double score_of(const Pseudocosts *known, const Basis *basis, Var var, double value) {
    double score = expected_rise(known, basis, 2 * var, value) *
                   expected_rise(known, basis, 2 * var + 1, value);
    if (known->by_literal[2 * basis->lp->variable_count].count > 2 * PROBED_VARIABLES) return score;
    return score * value * (1 + fabs(basis->costs[var])) *
           (double)(column_entries(basis->lp, var + 1) - column_entries(basis->lp, var));
}

static double probe(Pseudocosts *known, Basis *basis, Lit lit, uint32_t copy, double cutoff,
                    double *ray, Control *control) {
    double objective = basis->header->objective, value = basis_value(basis, var_of(lit));
    basis_fix(basis, lit);
    bool stuck = dual_simplex(basis, cutoff, PROBE_PIVOTS, ray, control) == SIMPLEX_STUCK;
    if (stuck) basis->header->objective = HUGE_VAL;
    pseudocosts_record(known, basis, lit, objective, value, cutoff);
    double rise = basis->header->objective > cutoff ? 1e30 : basis->header->objective - objective;
    basis_restore(basis, copy);
    return (rise > 0 ? rise : 0) + 1e-3 * expected_rise(known, basis, lit, value);
}

Lit pseudocosts_choose(Pseudocosts *known, Basis *basis, uint32_t copy, double cutoff, double *ray,
                       Control *control) {
    Scored *candidates = known->candidates, best = {-1, 0};
    uint32_t count = 0;
    for (uint32_t place = 0; place < basis->lp->row_count; place++) {
        Var var = basis->heads[place];
        double value = basis->values[place];
        if (var < basis->lp->variable_count && fabs(value - 0.5) < 0.5 - FRACTION_TOLERANCE &&
            !basis->fixed[var])
            candidates[count++] = (Scored){score_of(known, basis, var, value), var};
    }
    basis->factor.visits += 2 * basis->lp->row_count + 30 * count;
    if (!count) return NO_LIT;
    best.var = candidates[0].var;
    for (uint32_t tried = 0; tried < PROBED_VARIABLES && count && best.score < 1e20; tried++) {
        Scored *next = candidates;
        for (uint32_t i = 1; i < count; i++)
            if (candidates[i].score > next->score) next = candidates + i;
        Scored own = *next;
        *next = candidates[--count];
        const Pseudocost *both = known->by_literal + 2 * own.var;
        bool reliable = both[0].count >= known->reliability && both[1].count >= known->reliability;
        if (!reliable) {
            own.score = probe(known, basis, 2 * own.var, copy, cutoff, ray, control);
            own.score *= probe(known, basis, 2 * own.var + 1, copy, cutoff, ray, control);
        }
        if (own.score > best.score) best = own;
        if (reliable) break;
    }
    return lit_of(best.var, basis_value(basis, best.var) > 0.45);
}
