#include "branching.h"

#include "asked_rule.h"
#include "jeroslow_wang.h"
#include "occurrence_rules.h"
#include "perceptron.h"
#include "probing_rules.h"
#include "second_order.h"

#include <string.h>

static const BranchingRule *const RULES[] = {
    &BOHM_RULE,        &MAXO_RULE,
    &MOMS_RULE,        &MAMS_RULE,
    &JW_RULE,          &JW2_RULE,
    &UP_RULE,          &GUP_RULE,
    &SUP_RULE,         &RANDOM_RULE,
    &FIRST_ORDER_RULE, &SECOND_ORDER_RULE,
    &REVERSE_JW_RULE,  &POSITIVE_CLAUSE_RULE,
    &POSITIVE_JW_RULE, &POSITIVE_JW2_RULE,
    &ASKED_RULE,
};
#define RULE_COUNT (sizeof RULES / sizeof *RULES)
#define PER_MILLE 1000

struct Branching {
    uint32_t candidate_count, rule_count;
    const BranchingRule *rules[RULE_COUNT];
    uint32_t exploration;     /* of PER_MILLE choices, those that take one of the rules at random */
    ValueFunction values;     /* picks the rule for the others, if there are several */
    const double *perceptron; /* in place of rules */
    const int32_t *labels;
    uint64_t seed;
    bool reports;
};

static const BranchingRule *rule_named(Tables tables) {
    uint32_t length = ANY_COUNT;
    const char *name = tables_array(tables, "name", TABLE_BYTES, &length);
    for (size_t i = 0; i < RULE_COUNT; i++)
        if (strlen(RULES[i]->name) == length && !memcmp(RULES[i]->name, name, length))
            return RULES[i];
    return NULL;
}

static void open_rules(Branching *branching, Tables tables) {
    Tables list = tables_inner(tables, "rules"), item;
    while (tables_next(&list, &item)) {
        const BranchingRule *rule = rule_named(item);
        if (!tables_require(tables, rule && branching->rule_count < RULE_COUNT, "rules")) return;
        branching->rules[branching->rule_count++] = rule;
    }
    if (!tables_require(tables, branching->rule_count, "rules") || branching->rule_count == 1)
        return;
    branching->exploration = (uint32_t)tables_number(tables, "exploration", 0, PER_MILLE);
    if (branching->exploration < PER_MILLE)
        value_function_open(&branching->values, tables, branching->rule_count);
}

static const int32_t *open_labels(Tables tables, uint32_t count) {
    if (!tables_has(tables, "labels")) return NULL;
    const int32_t *labels = tables_array(tables, "labels", TABLE_INT32, &count);
    for (uint32_t i = 0; i < count; i++)
        tables_require(tables, labels[i] && labels[i] != INT32_MIN, "labels");
    return labels;
}

const Branching *branching_open(Tables tables, uint32_t variable_count, uint32_t candidate_count,
                                Arena *arena) {
    Branching *branching = TAKE(arena, Branching, 1);
    if (!branching || !tables_require(tables, candidate_count <= variable_count, "candidates"))
        return NULL;
    branching->candidate_count = candidate_count;
    branching->seed = (uint64_t)tables_number(tables, "seed", 0, INT64_MAX);
    branching->reports = tables_has(tables, "reports");
    branching->labels = open_labels(tables, variable_count);
    if (tables_has(tables, "rules"))
        open_rules(branching, tables);
    else
        branching->perceptron = perceptron_weights(tables);
    return tables_ok(tables) ? branching : NULL;
}

bool brancher_attach(Brancher *brancher, const Branching *branching, Residual *residual,
                     Arena *arena) {
    unsigned tallies = branching->perceptron ? PERCEPTRON_TALLIES : 0;
    size_t scratch_bytes = 2 * FEATURE_COUNT * sizeof(double);
    for (uint32_t i = 0; i < branching->rule_count; i++) {
        const BranchingRule *rule = branching->rules[i];
        size_t bytes = rule->scratch_bytes ? rule->scratch_bytes(&residual->index) : 0;
        if (bytes > scratch_bytes) scratch_bytes = bytes;
        tallies |= rule->tallies;
    }
    *brancher = (Brancher){.branching = branching,
                           .residual = residual,
                           .labels = branching->labels,
                           .random_state = branching->seed,
                           .scratch = arena_take(arena, scratch_bytes, 1)};
    return tally_attach(&brancher->tally, residual, tallies, branching->candidate_count, arena);
}

static uint32_t select_rule(Brancher *brancher, Control *control) {
    const Branching *branching = brancher->branching;
    if (branching->rule_count == 1) return 0;
    if (branching->exploration &&
        brancher_random(&brancher->random_state, PER_MILLE) < branching->exploration)
        return brancher_random(&brancher->random_state, branching->rule_count);
    return cheapest_rule(&branching->values, search_state(&brancher->tally), control);
}

static void report_choice(const Brancher *brancher, uint32_t unchanged, Control *control) {
    ChoiceReport report = {search_state(&brancher->tally), brancher->last_rule,
                           brancher->residual->trail_count, unchanged};
    int32_t question[sizeof report / sizeof(int32_t)];
    int64_t reply;
    memcpy(question, &report, sizeof report);
    if (!control->ask(control->caller, question, sizeof question / sizeof *question, &reply))
        control->stopped = true;
}

Branch brancher_choose(Brancher *brancher, Control *control) {
    const Branching *branching = brancher->branching;
    uint32_t unchanged = brancher->residual->unchanged;
    tally_survey(&brancher->tally, control);
    if (!brancher->tally.active_count) return two_way(NO_LIT);
    if (branching->perceptron)
        return two_way(perceptron_choose(branching->perceptron, &brancher->tally, NULL,
                                         brancher->scratch, control));
    brancher->last_rule = select_rule(brancher, control);
    if (branching->reports && control->ask) report_choice(brancher, unchanged, control);
    return branching->rules[brancher->last_rule]->choose(brancher, control);
}

Branch brancher_choose_after(Brancher *brancher, Branch parent, Control *control) {
    if (parent.clause != NO_CLAUSE && residual_is_open(brancher->residual, parent.clause)) {
        Lit next = first_candidate_in(&brancher->tally, parent.clause, control);
        if (next != NO_LIT) return (Branch){next, parent.clause};
    }
    return brancher_choose(brancher, control);
}

void brancher_reset(Brancher *brancher, Control *control) {
    tally_update(&brancher->tally, control);
    brancher->random_state = brancher->branching->seed;
    brancher->has_solution = false;
}
