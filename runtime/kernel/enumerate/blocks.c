#include "blocks.h"

#include <string.h>

/* The separator's variables come first in the component, and cost nothing within a block. */
typedef struct {
    Component component;
    const Var *outer;          /* the component's variable for each of the block's */
    Var shared[MAX_SEPARATOR]; /* the block's variables that belong to the separator */
    uint32_t shared_count;
} Block;

typedef struct {
    const Component *whole;
    uint32_t separator_count, block_count;
    Block *blocks;
} BlocksPlan;

typedef struct {
    void *engine_state;
    Answer *answers; /* by the values of its shared variables */
    Word solved;     /* which of those this solve has found */
    Lit *fixing;
    Word *fixed[2];
    Cost *costs;
    uint32_t own_fixing_count;
} BlockState;

typedef struct {
    const BlocksPlan *plan;
    BlockState *blocks;
} BlocksState;

static bool open_block(Block *block, const BlocksPlan *plan, bool *claimed, Tables tables,
                       Arena *arena) {
    /* Blocks within blocks would let a file deepen the recursion. */
    if (!tables_require(tables, !tables_has(tables, "blocks"), "blocks") ||
        !component_open(&block->component, tables, arena))
        return false;
    uint32_t count = block->component.variable_count;
    block->outer = tables_indices(tables, "outer", plan->whole->variable_count, &count);
    for (Var var = 0; var < count && tables_ok(tables); var++) {
        Var outer = block->outer[var];
        Cost cost = block->component.costs[var];
        if (outer >= plan->separator_count) {
            tables_require(tables, !claimed[outer] && cost == plan->whole->costs[outer], "outer");
            claimed[outer] = true;
        } else if (tables_require(tables, !cost && block->shared_count < MAX_SEPARATOR, "outer")) {
            block->shared[block->shared_count++] = var;
        }
    }
    return tables_ok(tables);
}

static const void *open_plan(const Component *component, Tables tables, Arena *arena) {
    uint32_t count = component->variable_count, block_count = 0;
    Tables list = tables_inner(tables, "blocks"), item;
    for (Tables rest = list; tables_next(&rest, &item);) block_count++;
    BlocksPlan *plan = TAKE(arena, BlocksPlan, 1);
    Block *blocks = TAKE(arena, Block, block_count);
    bool *claimed = TAKE(arena, bool, count);
    if (arena->failed) return NULL;
    uint32_t separator_count =
        (uint32_t)tables_number(tables, "hub", 1, count < MAX_SEPARATOR ? count : MAX_SEPARATOR);
    *plan = (BlocksPlan){component, separator_count, block_count, blocks};
    for (Block *block = blocks; tables_next(&list, &item); block++)
        if (!open_block(block, plan, claimed, item, arena)) return NULL;
    for (Var var = separator_count; var < count; var++)
        tables_require(tables, claimed[var], "outer");
    return plan;
}

static void *attach(const void *opened, Arena *arena) {
    const BlocksPlan *plan = opened;
    BlocksState *state = TAKE(arena, BlocksState, 1);
    BlockState *blocks = TAKE(arena, BlockState, plan->block_count);
    for (uint32_t i = 0; i < plan->block_count && !arena->failed; i++) {
        const Component *component = &plan->blocks[i].component;
        uint32_t count = component->variable_count, cases = 1u << plan->blocks[i].shared_count;
        blocks[i].fixing = TAKE(arena, Lit, count);
        blocks[i].costs = TAKE(arena, Cost, count);
        for (int sign = 0; sign < 2; sign++)
            blocks[i].fixed[sign] = TAKE(arena, Word, words_for(count));
        blocks[i].answers = TAKE(arena, Answer, cases);
        for (uint32_t j = 0; j < cases && !arena->failed; j++)
            blocks[i].answers[j].values = TAKE(arena, Word, words_for(count));
        blocks[i].engine_state = component->engine->attach(component->plan, arena);
    }
    if (arena->failed) return NULL;
    *state = (BlocksState){plan, blocks};
    return state;
}

static void detach(void *attached) {
    BlocksState *state = attached;
    for (uint32_t i = 0; i < state->plan->block_count; i++) {
        const Engine *engine = state->plan->blocks[i].component.engine;
        if (engine->detach) engine->detach(state->blocks[i].engine_state);
    }
}

static void hand_over(const Block *block, BlockState *state, uint32_t separator_count,
                      const Query *query) {
    state->solved = state->own_fixing_count = 0;
    for (Var var = 0; var < block->component.variable_count; var++) {
        Var outer = block->outer[var];
        if (outer < separator_count) continue;
        bool is_true = bit_get(query->fixed_true, outer),
             is_false = bit_get(query->fixed_false, outer);
        bit_put(state->fixed[0], var, is_true);
        bit_put(state->fixed[1], var, is_false);
        if (is_true || is_false) state->fixing[state->own_fixing_count++] = lit_of(var, is_true);
        if (query->costs) state->costs[var] = query->costs[outer];
    }
}

static const Answer *answer_for(const Block *block, BlockState *state, Word separator,
                                bool repriced, Control *control) {
    uint32_t values = 0, count = state->own_fixing_count;
    for (uint32_t i = 0; i < block->shared_count; i++) {
        Var var = block->shared[i];
        bool value = separator >> block->outer[var] & 1;
        values |= (uint32_t)value << i;
        state->fixing[count++] = lit_of(var, value);
        bit_put(state->fixed[0], var, value);
        bit_put(state->fixed[1], var, !value);
    }
    control->steps++;
    Answer *answer = &state->answers[values];
    if (bit_get(&state->solved, values)) return answer;
    bit_set(&state->solved, values);
    Query query = {.fixing = state->fixing,
                   .fixing_count = count,
                   .fixed_true = state->fixed[0],
                   .fixed_false = state->fixed[1],
                   .costs = repriced ? state->costs : NULL,
                   .multiplier = 1};
    if (control->stopped) {
        answer->status = UNKNOWN;
        answer->bound = query_floor(&query, block->component.variable_count);
    } else {
        block->component.engine->solve(state->engine_state, &query, answer, control);
        if (answer->status == OPTIMAL) answer->bound = answer->cost;
        must_stop(control);
    }
    return answer;
}

/* The answer for one value of the separator, without its values. */
static Answer combine(BlocksState *state, const Query *query, Word separator, Control *control) {
    const BlocksPlan *plan = state->plan;
    const Cost *costs = query->costs ? query->costs : plan->whole->costs;
    Answer sum = {.status = FEASIBLE};
    for (Word rest = separator; rest; rest &= rest - 1)
        sum.bound = sum.cost += costs[lowest_bit(rest)];
    for (uint32_t i = 0; i < plan->block_count; i++) {
        const Answer *part =
            answer_for(&plan->blocks[i], &state->blocks[i], separator, query->costs, control);
        if (part->status == INFEASIBLE) return *part;
        sum.bound += part->bound;
        if (has_solution(part->status))
            sum.cost += part->cost;
        else
            sum.status = UNKNOWN;
    }
    return sum;
}

static void gather(BlocksState *state, const Query *query, Word separator, Word *values,
                   Control *control) {
    const BlocksPlan *plan = state->plan;
    memset(values, 0, words_for(plan->whole->variable_count) * sizeof(Word));
    values[0] = separator;
    for (uint32_t i = 0; i < plan->block_count; i++) {
        const Block *block = &plan->blocks[i];
        const Word *own =
            answer_for(block, &state->blocks[i], separator, query->costs, control)->values;
        for (Var var = 0; var < block->component.variable_count; var++)
            bit_put(values, block->outer[var], bit_get(own, var));
    }
}

static void solve(void *attached, const Query *query, Answer *answer, Control *control) {
    BlocksState *state = attached;
    const BlocksPlan *plan = state->plan;
    for (uint32_t i = 0; i < plan->block_count; i++)
        hand_over(&plan->blocks[i], &state->blocks[i], plan->separator_count, query);
    control->steps += plan->whole->variable_count;
    Word cases = (Word)1 << plan->separator_count, best_separator = 0;
    answer->cost = answer->bound = NO_COST;
    for (Word separator = 0; separator < cases; separator++) {
        if (((query->fixed_true[0] & ~separator) | (query->fixed_false[0] & separator)) &
            (cases - 1))
            continue;
        Answer sum = combine(state, query, separator, control);
        if (sum.status != INFEASIBLE && sum.bound < answer->bound) answer->bound = sum.bound;
        if (has_solution(sum.status) && sum.cost < answer->cost)
            answer->cost = sum.cost, best_separator = separator;
    }
    if (answer->cost == NO_COST) {
        answer->status = answer->bound == NO_COST ? INFEASIBLE : UNKNOWN;
        return;
    }
    answer->status = answer->bound == answer->cost ? OPTIMAL : FEASIBLE;
    gather(state, query, best_separator, answer->values, control);
}

const Engine BLOCKS_ENGINE = {
    .name = "blocks", .open = open_plan, .attach = attach, .solve = solve, .detach = detach};
