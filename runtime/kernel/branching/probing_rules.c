#include "probing_rules.h"

#include "jeroslow_wang.h"
#include "occurrence_rules.h"

typedef struct {
    uint64_t assignments; /* the literal itself, and its unit propagations */
    bool ends_search;     /* by a conflict, or by satisfying every clause */
} Probe;

static Probe probe(Brancher *brancher, Lit lit, Control *control) {
    Residual *residual = brancher->residual;
    uint32_t mark = residual->trail_count;
    bool ignored_units = residual->ignores_units;
    residual->ignores_units = false;
    residual_assign(residual, lit);
    bool ends_search = !residual_propagate(residual, control) || !residual->open_count;
    Probe found = {residual->propagated - mark, ends_search};
    brancher->trial_assignments += found.assignments;
    residual_undo(residual, mark, control);
    residual->ignores_units = ignored_units;
    return found;
}

static Branch best_probed(Brancher *brancher, const Var *vars, uint32_t count, bool greedy,
                          Control *control) {
    BestSum best = no_sum_yet(&brancher->tally);
    for (uint32_t i = 0; i < count && !must_stop(control); i++) {
        Probe if_true = probe(brancher, lit_of(vars[i], true), control);
        if (greedy && if_true.ends_search) return two_way(lit_of(vars[i], true));
        Probe if_false = probe(brancher, lit_of(vars[i], false), control);
        if (greedy && if_false.ends_search) return two_way(lit_of(vars[i], false));
        offer_sum(&best, vars[i], if_true.assignments, if_false.assignments);
    }
    return two_way(best.literal);
}

static Branch choose_up(Brancher *brancher, Control *control) {
    const Tally *tally = &brancher->tally;
    return best_probed(brancher, tally->active, tally->active_count, false, control);
}

static Branch choose_gup(Brancher *brancher, Control *control) {
    const Tally *tally = &brancher->tally;
    return best_probed(brancher, tally->active, tally->active_count, true, control);
}

static Branch choose_sup(Brancher *brancher, Control *control) {
    const BranchingRule *proposers[] = {&MAXO_RULE, &MOMS_RULE, &MAMS_RULE, &JW2_RULE};
    Var proposed[sizeof proposers / sizeof *proposers];
    uint32_t count = 0;
    for (size_t i = 0; i < sizeof proposers / sizeof *proposers; i++) {
        proposed[count] = var_of(proposers[i]->choose(brancher, control).literal);
        uint32_t first = 0;
        while (proposed[first] != proposed[count]) first++;
        count += first == count;
    }
    return best_probed(brancher, proposed, count, false, control);
}

const BranchingRule UP_RULE = {"up", choose_up, 0, NULL};
const BranchingRule GUP_RULE = {"gup", choose_gup, 0, NULL};
const BranchingRule SUP_RULE = {"sup", choose_sup, TALLY_LENGTHS | TALLY_WEIGHTS, NULL};
