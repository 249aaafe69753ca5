#include "plan.h"

#include <string.h>

#include "../base/rows.h"

#define MOST_STEPS ((int64_t)1 << 62)

static MaxsatParameters read_parameters(Tables tables) {
    return (MaxsatParameters){
        .hasty_steps = (uint64_t)tables_number(tables, "hasty_steps", 0, MOST_STEPS),
        .lazy_steps = (uint64_t)tables_number(tables, "lazy_steps", 0, MOST_STEPS),
        .core_steps = (uint64_t)tables_number(tables, "core_steps", 0, MOST_STEPS),
        .improving_steps = (uint64_t)tables_number(tables, "descent_steps", 0, MOST_STEPS),
        .minimising_steps = (uint64_t)tables_number(tables, "shrink_steps", 0, MOST_STEPS),
        .simulation_steps = (uint64_t)tables_number(tables, "simulation_steps", 0, MOST_STEPS),
        .stratum_ratio = (uint32_t)tables_number(tables, "stratum_ratio", 0, UINT32_MAX),
        .hardens = tables_number(tables, "hardens", 0, 1)};
}

/* Reads rows in which no variable comes twice. `shift` turns an item into its variable. */
static Rows read_distinct(MaxsatPlan *plan, Tables tables, const char *name, uint32_t variables,
                          unsigned shift, bool *seen) {
    Rows rows = tables_rows(tables, name, variables << shift);
    for (uint32_t row = 0; row < rows.count; row++) {
        const uint32_t *items = row_of(rows, row);
        uint32_t length = row_length(rows, row);
        for (uint32_t i = 0; i < length; i++) {
            if (seen[items[i] >> shift]) tables_require(tables, false, name);
            seen[items[i] >> shift] = true;
        }
        for (uint32_t i = 0; i < length; i++) seen[items[i] >> shift] = false;
        if (length > plan->longest) plan->longest = length;
    }
    return rows;
}

/* The outputs are numbered cardinality constraint by cardinality constraint, after their inputs,
 * and no total can overflow. */
static bool cards_are_sound(const MaxsatPlan *plan) {
    Cost room = MAX_TOTAL_COST - plan->floor;
    for (Var var = 0; var < plan->variable_count; var++) room -= plan->weights[var];
    Var next = plan->plain_variables;
    if (room < 0 || plan->outputs.count != plan->cards.count) return false;
    for (uint32_t card = 0; card < plan->cards.count; card++) {
        uint32_t size = row_length(plan->cards, card), made = row_length(plan->outputs, card);
        if (made >= size || !plan->card_weights[card]) return false;
        for (uint32_t i = 0; i < size; i++)
            if (row_of(plan->cards, card)[i] >= next) return false;
        for (uint32_t i = 0; i < made; i++)
            if (row_of(plan->outputs, card)[i] != next++) return false;
        if (size - 1 - made > room / plan->card_weights[card]) return false;
        room -= (size - 1 - made) * plan->card_weights[card];
    }
    return next == plan->variable_count;
}

static void read_guess(MaxsatPlan *plan, Tables tables, Word *guess) {
    uint32_t count = ANY_COUNT;
    const Var *trues = tables_indices(tables, "guess", plan->variable_count, &count);
    for (uint32_t i = 0; i < count; i++) bit_set(guess, trues[i]);
    for (Var var = 0; var < plan->component->variable_count; var++)
        if (bit_get(guess, var)) plan->guess_cost += plan->component->costs[var];
    plan->guess = guess;
    plan->guess_is_solution = true;
    for (uint32_t clause = 0; clause < plan->plain_count; clause++) {
        bool holds = false;
        for (uint32_t i = 0; i < row_length(plan->clauses, clause) && !holds; i++)
            holds = holds_in_guess(plan, row_of(plan->clauses, clause)[i]);
        plan->guess_is_solution &= holds;
    }
}

static Var guard_of(const MaxsatPlan *plan, uint32_t clause) {
    const Lit *lits = row_of(plan->clauses, clause);
    bool guarded = row_length(plan->clauses, clause) > 1 && holds_in_guess(plan, lits[0]);
    return guarded ? var_of(lits[0]) : plan->variable_count;
}

static void lay_out_runs(MaxsatPlan *plan, Arena *arena) {
    Rows clauses = plan->clauses;
    size_t run_count = (size_t)plan->variable_count + 1;
    uint32_t *starts = TAKE(arena, uint32_t, run_count);
    uint32_t *runs =
        TAKE(arena, uint32_t, run_count + clauses.count + clauses.starts[clauses.count]);
    if (arena->failed) return;
    for (uint32_t clause = 0; clause < clauses.count; clause++)
        starts[guard_of(plan, clause)] += 1 + row_length(clauses, clause);
    for (size_t run = 1; run < run_count; run++) starts[run] += starts[run - 1] + 1;
    /* Each start is now its run's end, and moves down as the run fills. */
    for (uint32_t clause = clauses.count; clause-- > 0;) {
        uint32_t length = row_length(clauses, clause);
        uint32_t *header = runs + (starts[guard_of(plan, clause)] -= 1 + length);
        *header = 2 * length + (clause < plan->plain_count);
        memcpy(header + 1, row_of(clauses, clause), length * sizeof(Lit));
    }
    plan->runs = runs;
    plan->run_starts = starts;
}

static void index_cards(MaxsatPlan *plan, Arena *arena) {
    Word *in_cards = TAKE(arena, Word, words_for(plan->variable_count));
    plan->cards_by_input = rows_transpose(plan->cards, plan->variable_count, arena);
    plan->cards_by_output = rows_transpose(plan->outputs, plan->variable_count, arena);
    for (Var var = 0; var < plan->variable_count && !arena->failed; var++)
        if (var >= plan->plain_variables || row_length(plan->cards_by_input, var))
            bit_set(in_cards, var);
    plan->in_cards = in_cards;
}

const MaxsatPlan *maxsat_plan_open(const Component *component, Tables tables, Arena *arena) {
    uint32_t own = component->variable_count;
    uint32_t count = (uint32_t)tables_number(tables, "all_variables", own, MAX_VARIABLES);
    const Cost *weights = tables_costs(tables, "weights", count);
    if (!tables_ok(tables)) return NULL;
    MaxsatPlan *plan = TAKE(arena, MaxsatPlan, 1);
    Word *guess = TAKE(arena, Word, words_for(count));
    bool *seen = TAKE(arena, bool, count);
    if (arena->failed) return NULL;

    *plan = (MaxsatPlan){.component = component, .variable_count = count, .weights = weights};
    plan->parameters = read_parameters(tables_inner(tables, "tactics"));
    uint32_t plain_variables = plan->plain_variables =
        (uint32_t)tables_number(tables, "plain_variables", own, count);
    plan->floor = tables_number(tables, "floor", 0, MAX_TOTAL_COST);
    plan->clauses = read_distinct(plan, tables, "clauses", count, 1, seen);
    plan->plain_count = (uint32_t)tables_number(tables, "plain_clauses", 0, plan->clauses.count);
    plan->cards = read_distinct(plan, tables, "sums", count, 0, seen);
    plan->outputs = tables_rows(tables, "outputs", count);
    plan->card_weights = tables_costs(tables, "sum_weights", plan->cards.count);
    plan->pairs = read_distinct(plan, tables, "pairs", own, 1, seen);
    uint32_t pair_count = plan->pairs.count;
    plan->pair_costs = tables_array(tables, "pair_costs", TABLE_INT64, &pair_count);
    if (!tables_ok(tables) || !tables_require(tables, cards_are_sound(plan), "sums")) return NULL;
    for (uint32_t i = 0; i < plan->clauses.starts[plan->plain_count]; i++)
        if (!tables_require(tables, var_of(plan->clauses.items[i]) < plain_variables, "clauses"))
            return NULL;
    tables_require(tables, plan->parameters.core_steps || plan->parameters.improving_steps,
                   "tactics");

    if (tables_has(tables, "guide")) {
        Rows plain = {plan->plain_count, plan->clauses.starts, plan->clauses.items};
        plan->guide = guide_open(tables_inner(tables, "guide"), plain, plain_variables, arena);
        tables_require(tables, !plan->parameters.lazy_steps, "tactics");
    }
    if (tables_has(tables, "network"))
        plan->netlist = netlist_open(component, tables_inner(tables, "network"), arena);
    if (tables_has(tables, "splits")) {
        plan->split_count = ANY_COUNT;
        plan->splits = tables_indices(tables, "splits", 2 * own, &plan->split_count);
        tables_require(tables, plan->split_count <= MOST_SPLITS && !plan->netlist, "splits");
    }
    if (tables_has(tables, "activities"))
        plan->activities = tables_array(tables, "activities", TABLE_DOUBLE, &count);
    read_guess(plan, tables, guess);
    lay_out_runs(plan, arena);
    index_cards(plan, arena);
    return tables_ok(tables) && !arena->failed ? plan : NULL;
}
