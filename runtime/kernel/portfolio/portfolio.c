#include "portfolio.h"

#include <string.h>

#define HEAVIEST_WEIGHT ((int64_t)1 << 40)

typedef struct {
    const Portfolio *portfolio;
    void **states;
    Lit *fixing;
    Word *sets, *values;
} PortfolioState;

static void open_plans(Portfolio *portfolio, Tables tables, Arena *arena) {
    const Component *whole = portfolio->whole;
    Tables list = tables_inner(tables, "plans"), item;
    for (Tables rest = list; tables_next(&rest, &item);) portfolio->plan_count++;
    Component *plan = portfolio->plans = TAKE(arena, Component, portfolio->plan_count);
    /* A wrapper within a wrapper would let a file deepen the recursion. */
    for (; !arena->failed && tables_next(&list, &item); plan++)
        if (!tables_require(
                tables,
                !tables_has(item, "plans") && !tables_has(item, "blocks") &&
                    component_open(plan, item, arena) && !plan->engine->extra_cost &&
                    plan->variable_count == whole->variable_count &&
                    !memcmp(plan->costs, whole->costs, whole->variable_count * sizeof(Cost)),
                "plans"))
            return;
}

static bool is_sound(const Portfolio *portfolio, const Method *method) {
    bool sound = (uint64_t)method->plan < portfolio->plan_count && method->reach >= 0 &&
                 (uint64_t)method->hint_count <= MOST_HINTS;
    for (int i = 0; i < FEATURE_COUNT; i++)
        sound &= -HEAVIEST_WEIGHT <= method->weights[i] && method->weights[i] <= HEAVIEST_WEIGHT;
    return sound;
}

static const void *open_plan(const Component *component, Tables tables, Arena *arena) {
    Portfolio *portfolio = TAKE(arena, Portfolio, 1);
    if (!portfolio) return NULL;
    uint32_t vars = component->variable_count, lits = 2 * vars, numbers = ANY_COUNT;
    portfolio->whole = component;
    open_plans(portfolio, tables, arena);
    pool_open(&portfolio->pool, vars, tables);
    portfolio->granule = common_divisor(component->costs, vars);
    portfolio->floor = tables_number(tables, "floor", 0, MAX_TOTAL_COST);
    portfolio->prices = tables_array(tables, "prices", TABLE_INT64, &lits);
    portfolio->dear_count = ANY_COUNT;
    portfolio->dearest = tables_indices(tables, "dearest", 2 * vars, &portfolio->dear_count);
    portfolio->cubes = tables_rows(tables, "cubes", 2 * vars);
    portfolio->cube_prices =
        tables_array(tables, "cube_prices", TABLE_INT64, &(uint32_t){portfolio->cubes.count});
    portfolio->methods = tables_array(tables, "methods", TABLE_INT64, &numbers);
    portfolio->method_count = numbers / (sizeof(Method) / sizeof(int64_t));
    tables_require(tables, portfolio->method_count, "methods");
    for (uint32_t i = 0; i < portfolio->method_count; i++)
        tables_require(tables, is_sound(portfolio, portfolio->methods + i), "methods");
    return portfolio;
}

static void *attach(const void *opened, Arena *arena) {
    const Portfolio *portfolio = opened;
    uint32_t vars = portfolio->whole->variable_count;
    PortfolioState *state = TAKE(arena, PortfolioState, 1);
    if (!state) return NULL;
    state->portfolio = portfolio;
    state->states = TAKE(arena, void *, portfolio->plan_count);
    state->fixing = TAKE(arena, Lit, vars);
    state->sets = TAKE(arena, Word, 2 * (size_t)words_for(vars));
    state->values = TAKE(arena, Word, words_for(vars));
    for (uint32_t i = 0; i < portfolio->plan_count && !arena->failed; i++)
        state->states[i] = portfolio->plans[i].engine->attach(portfolio->plans[i].plan, arena);
    return arena->failed ? NULL : state;
}

static void detach(void *attached) {
    PortfolioState *state = attached;
    for (uint32_t i = 0; i < state->portfolio->plan_count; i++) {
        const Engine *engine = state->portfolio->plans[i].engine;
        if (engine->detach) engine->detach(state->states[i]);
    }
}

static Cost cubes_bound(const Portfolio *portfolio, const Query *query, Cost bound,
                        Control *control) {
    Rows cubes = portfolio->cubes;
    for (uint32_t cube = 0; cube < cubes.count && portfolio->cube_prices[cube] > bound; cube++) {
        const Lit *lit = row_of(cubes, cube), *end = row_of(cubes, cube + 1);
        while (lit < end &&
               bit_get(is_negated(*lit) ? query->fixed_false : query->fixed_true, var_of(*lit)))
            lit++;
        if (lit == end) bound = portfolio->cube_prices[cube];
        control->steps++;
    }
    return bound;
}

uint32_t portfolio_start(const Portfolio *portfolio, const Query *query, Answer *answer,
                         Control *control) {
    answer_start(answer, query, portfolio->whole->variable_count, portfolio->floor);
    for (uint32_t i = 0; i < query->fixing_count; i++)
        if (portfolio->prices[query->fixing[i]] > answer->bound)
            answer->bound = portfolio->prices[query->fixing[i]];
    answer->bound = cubes_bound(portfolio, query, answer->bound, control);
    const Pool *pool = &portfolio->pool;
    uint32_t place = pool_first_fit(pool, query, control);
    control->steps += 4 + query->fixing_count + pool->variable_words / 4;
    if (place < pool->count && pool->costs[place] < answer->cost) {
        answer->cost = pool->costs[place];
        memcpy(answer->values, pool_solution(pool, place), pool->variable_words * sizeof(Word));
    }
    return place;
}

/* About 4 log2(1 + count), in integers so that every machine chooses alike. */
static int64_t logarithm(uint64_t count) {
    int64_t halvings = 0;
    for (count = count < UINT32_MAX ? 4 * count + 4 : 4 * (uint64_t)UINT32_MAX; count > 7;
         count /= 2)
        halvings++;
    return 4 * halvings + (int64_t)count - 4;
}

void portfolio_features(const Portfolio *portfolio, const Query *query, const Answer *start,
                        int64_t *features) {
    uint64_t granule = (uint64_t)portfolio->granule, dear = 0, rise = 0;
    for (uint32_t i = 0; i < query->fixing_count; i++) {
        Cost price = portfolio->prices[query->fixing[i]];
        dear += price > portfolio->floor;
        rise += price > portfolio->floor ? (uint64_t)(price - portfolio->floor) / granule : 0;
    }
    bool found = start->cost != NO_COST;
    const int64_t all[FEATURE_COUNT] = {
        4,
        logarithm(query->fixing_count),
        logarithm(dear),
        logarithm(rise),
        logarithm((uint64_t)(start->bound - portfolio->floor) / granule),
        4 * found,
        found ? logarithm((uint64_t)(start->cost - start->bound) / granule) : 0};
    memcpy(features, all, sizeof all);
}

static const Method *chosen_method(const Portfolio *portfolio, const Query *query,
                                   const Answer *start, Control *control) {
    const Method *best = portfolio->methods;
    if (portfolio->method_count == 1) return best;
    int64_t features[FEATURE_COUNT], least = INT64_MAX;
    portfolio_features(portfolio, query, start, features);
    for (uint32_t place = 0; place < portfolio->method_count; place++) {
        int64_t value = 0;
        for (int i = 0; i < FEATURE_COUNT; i++)
            value += portfolio->methods[place].weights[i] * features[i];
        if (value < least) least = value, best = portfolio->methods + place;
    }
    control->steps += 2 * query->fixing_count + FEATURE_COUNT * (4 + portfolio->method_count);
    return best;
}

/* Adds the opposite of each literal that would cost the ceiling or more. */
static void harden(PortfolioState *state, Query *query, Cost ceiling, Control *control) {
    const Portfolio *portfolio = state->portfolio;
    uint32_t words = portfolio->pool.variable_words, count = query->fixing_count, i = 0;
    Word *sets = state->sets;
    memcpy(state->fixing, query->fixing, count * sizeof(Lit));
    query_in(sets, words, state->fixing, count);
    for (; i < portfolio->dear_count && portfolio->prices[portfolio->dearest[i]] >= ceiling; i++) {
        Lit lit = negate(portfolio->dearest[i]);
        if (bit_get(sets, var_of(lit)) || bit_get(sets + words, var_of(lit))) continue;
        bit_set(sets + is_negated(lit) * words, var_of(lit));
        state->fixing[count++] = lit;
    }
    control->steps += i + words;
    query->fixing = state->fixing;
    query->fixing_count = count;
    query->fixed_true = sets;
    query->fixed_false = sets + words;
}

/* Seeks the cheapest solution below the ceiling. The engine is told that one at the ceiling is
 * known, and so never returns another that is as dear. */
static void solve_below(PortfolioState *state, const Method *method, Query query, Cost ceiling,
                        Answer *answer, Control *control) {
    Answer known = {ceiling == NO_COST ? UNKNOWN : FEASIBLE, ceiling, answer->bound, state->values};
    Answer found = {.values = state->values};
    query.known = &known;
    if (method->hardens) harden(state, &query, ceiling, control);
    state->portfolio->plans[method->plan].engine->solve(state->states[method->plan], &query, &found,
                                                        control);
    if (has_solution(found.status) && found.cost < ceiling) {
        answer->cost = found.cost;
        memcpy(answer->values, found.values, state->portfolio->pool.variable_words * sizeof(Word));
    }
    Cost bound = found.status == INFEASIBLE ? ceiling
                 : found.status == OPTIMAL  ? found.cost
                                            : found.bound;
    if (bound > ceiling) bound = ceiling;
    if (bound > answer->bound) answer->bound = bound;
}

static void solve(void *attached, const Query *query, Answer *answer, Control *control) {
    PortfolioState *state = attached;
    const Portfolio *portfolio = state->portfolio;
    if (query->costs) {
        portfolio->plans->engine->solve(state->states[0], query, answer, control);
        return;
    }
    uint32_t place = portfolio_start(portfolio, query, answer, control);
    if (answer->bound < answer->cost) {
        const Method *method = chosen_method(portfolio, query, answer, control);
        const Word *hints[MOST_HINTS];
        Query hinted = *query;
        hinted.hints = hints;
        hinted.hint_count =
            method->hint_count ? pool_hints(&portfolio->pool, query, place, hints, control) : 0;
        if (hinted.hint_count > method->hint_count)
            hinted.hint_count = (uint32_t)method->hint_count;
        Cost granule = portfolio->granule, granules = answer->bound / granule;
        if (method->reach && method->reach < (answer->cost - 1) / granule - granules)
            solve_below(state, method, hinted, (granules + method->reach) * granule, answer,
                        control);
        if (answer->bound < answer->cost)
            solve_below(state, method, hinted, answer->cost, answer, control);
    }
    answer_finish(answer);
}

const Engine PORTFOLIO_ENGINE = {
    .name = "portfolio", .open = open_plan, .attach = attach, .solve = solve, .detach = detach};
