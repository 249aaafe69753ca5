#include "occurrence_rules.h"

static Branch most_counted(const Tally *tally, const uint32_t *counts, Control *control) {
    BestSum best = no_sum_yet(tally);
    for (uint32_t i = 0; i < tally->active_count; i++) {
        Var var = tally->active[i];
        offer_sum(&best, var, counts[2 * var], counts[2 * var + 1]);
    }
    control->steps += tally->active_count;
    return two_way(best.literal);
}

static Branch choose_maxo(Brancher *brancher, Control *control) {
    return most_counted(&brancher->tally, brancher->tally.totals, control);
}

static Branch choose_moms(Brancher *brancher, Control *control) {
    const Tally *tally = &brancher->tally;
    return most_counted(tally, tally_of_length(tally, tally_shortest(tally, control)), control);
}

static Branch choose_mams(Brancher *brancher, Control *control) {
    const Tally *tally = &brancher->tally;
    const uint32_t *shortest = tally_of_length(tally, tally_shortest(tally, control));
    BestSum best = no_sum_yet(tally);
    for (uint32_t i = 0; i < tally->active_count; i++) {
        Lit lit = lit_of(tally->active[i], true);
        offer_sum(&best, var_of(lit), (uint64_t)tally->totals[lit] + shortest[lit + 1],
                  (uint64_t)tally->totals[lit + 1] + shortest[lit]);
    }
    control->steps += tally->active_count;
    return two_way(best.literal);
}

/* Keeps the variables with the largest max + 2 min of their literals' counts. */
static uint32_t keep_bohm_leaders(const Var *vars, uint32_t count, const uint32_t *counts,
                                  Var *leaders) {
    uint64_t best = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        Var var = vars[i];
        uint64_t if_true = counts[2 * var], if_false = counts[2 * var + 1];
        uint64_t score = if_true + if_false + (if_true < if_false ? if_true : if_false);
        kept = score > best ? 0 : kept;
        best = score > best ? score : best;
        leaders[kept] = var;
        kept += score == best;
    }
    return kept;
}

static Branch choose_bohm(Brancher *brancher, Control *control) {
    const Tally *tally = &brancher->tally;
    const Var *leaders = tally->active;
    uint32_t count = tally->active_count;
    for (uint32_t length = 1; length <= tally->longest && count > 1; length++) {
        if (!tally->clauses_by_length[length]) continue;
        control->steps += count;
        count = keep_bohm_leaders(leaders, count, tally_near_of_length(tally, length),
                                  brancher->scratch);
        leaders = brancher->scratch;
    }
    Var var = leaders[0];
    int64_t lead = 0;
    for (uint32_t length = 1; length <= tally->longest; length++) {
        const uint32_t *counts = tally_near_of_length(tally, length);
        lead += (int64_t)counts[2 * var] - counts[2 * var + 1];
    }
    bool is_dear = brancher->has_solution && brancher->costs && brancher->costs[var] > 0;
    return two_way(lit_of(var, lead > 0 && !is_dear));
}

static size_t bohm_scratch(const ClauseIndex *index) { return index->variable_count * sizeof(Var); }

static Branch choose_random(Brancher *brancher, Control *control) {
    uint32_t draw = brancher_random(&brancher->random_state, 2 * brancher->tally.active_count);
    control->steps++;
    return two_way(lit_of(brancher->tally.active[draw / 2], draw % 2));
}

const BranchingRule BOHM_RULE = {"bohm", choose_bohm, TALLY_NEAR, bohm_scratch};
const BranchingRule MAXO_RULE = {"maxo", choose_maxo, 0, NULL};
const BranchingRule MOMS_RULE = {"moms", choose_moms, TALLY_LENGTHS, NULL};
const BranchingRule MAMS_RULE = {"mams", choose_mams, TALLY_LENGTHS, NULL};
const BranchingRule RANDOM_RULE = {"random", choose_random, 0, NULL};
