#include "driver.h"

#include <string.h>

/* Once a limit stops one component, the others share this many steps to find any solution. */
#define GRACE_STEPS 1000000

bool workspace_open(Workspace *workspace, const Program *program, Arena *arena) {
    size_t bits = (size_t)64 * program->word_count;
    *workspace = (Workspace){.program = program};
    workspace->parts = TAKE(arena, PartState, program->part_count);
    workspace->touched = TAKE(arena, uint32_t, program->part_count);
    workspace->fixed_true = TAKE(arena, Word, program->word_count);
    workspace->fixed_false = TAKE(arena, Word, program->word_count);
    workspace->fixings = TAKE(arena, Lit, bits);
    workspace->lifted = TAKE(arena, bool, program->default_count);
    workspace->kept = TAKE(arena, Lit, program->stage_bit_count);
    workspace->costs = TAKE(arena, Cost, bits);
    for (uint32_t i = 0; i < program->part_count && !arena->failed; i++) {
        const Component *component = &program->parts[i].component;
        workspace->parts[i].engine_state = component->engine->attach(component->plan, arena);
    }
    if (!arena->failed) bit_set(workspace->fixed_true, 0);
    return !arena->failed;
}

void workspace_close(Workspace *workspace) {
    for (uint32_t i = 0; workspace->parts && i < workspace->program->part_count; i++) {
        const Engine *engine = workspace->program->parts[i].component.engine;
        void *state = workspace->parts[i].engine_state;
        if (state && engine->detach) engine->detach(state);
    }
}

static inline PartState *touch(Workspace *workspace, uint32_t part) {
    PartState *state = &workspace->parts[part];
    if (!state->touched) workspace->touched[workspace->touched_count++] = part;
    state->touched = true;
    return state;
}

/* False if the opposite is fixed already. */
static inline bool fix(Workspace *workspace, Lit lit) {
    const Program *program = workspace->program;
    Lit place = place_of(program, lit);
    Var bit = var_of(place);
    Word *same = is_negated(place) ? workspace->fixed_false : workspace->fixed_true;
    if (bit_get(workspace->fixed_true, bit) | bit_get(workspace->fixed_false, bit))
        return bit_get(same, bit);
    bit_set(same, bit);
    uint32_t owner = program->word_owners[bit / 64];
    if (owner == LOOSE) {
        workspace->fixings[workspace->loose_fixing_count++] = place;
        return true;
    }
    PartState *state = touch(workspace, owner);
    Var first = 64 * program->parts[owner].first_word;
    workspace->fixings[first + state->fixing_count++] = place - 2 * first;
    state->dirty |= !holds_in(program->base, place);
    return true;
}

static bool fix_defaults(Workspace *workspace, uint32_t row) {
    const Program *program = workspace->program;
    const uint32_t *own = row_of(program->defaults_by_part, row);
    for (uint32_t i = 0; i < row_length(program->defaults_by_part, row); i++)
        if (!workspace->lifted[own[i]] && !fix(workspace, program->defaults[own[i]])) return false;
    return true;
}

/* Whether the literal makes an input true. */
static inline bool lift_input(Workspace *workspace, Lit lit, bool lifted) {
    uint32_t place = is_negated(lit) ? 0 : workspace->program->input_defaults[var_of(lit)];
    if (place) workspace->lifted[place - 1] = lifted;
    workspace->lifts_any |= place != 0;
    return place;
}

static inline void lift_defaults(Workspace *workspace, const Instance *instance, bool lifted) {
    const Program *program = workspace->program;
    workspace->lifts_any = instance->removed_count;
    for (size_t i = 0; i < instance->removed_count; i++)
        workspace->lifted[instance->removed[i]] = lifted;
    if (!program->input_defaults) return;
    for (size_t i = 0; i < instance->fixing_count; i++)
        lift_input(workspace, instance->fixing[i], lifted);
    for (size_t i = 0; i < instance->wish_count; i++) {
        Lit wish = instance->wishes[i];
        uint32_t owner = program->word_owners[var_of(place_of(program, wish)) / 64];
        if (lift_input(workspace, wish, lifted) && lifted && owner != LOOSE)
            touch(workspace, owner)->dirty = true;
    }
}

static bool fix_instance(Workspace *workspace, const Instance *instance) {
    const Program *program = workspace->program;
    lift_defaults(workspace, instance, true);
    for (size_t i = 0; i < instance->fixing_count; i++)
        if (!fix(workspace, instance->fixing[i])) return false;
    for (size_t i = 0; i < instance->removed_count; i++)
        if (!fix(workspace, negate(program->defaults[instance->removed[i]]))) return false;
    for (uint32_t i = 0; i < workspace->kept_count; i++)
        if (!fix(workspace, workspace->kept[i])) return false;
    for (uint32_t i = 0; i < program->unsettled_count; i++)
        touch(workspace, program->unsettled[i])->dirty = true;
    return fix_defaults(workspace, program->part_count);
}

/* Fills in the workspace's costs, and gives what the surcharges add to every solution. */
static Cost reprice(Workspace *workspace, const Instance *instance) {
    const Program *program = workspace->program;
    Cost multiplier = multiplier_of(instance), constant = 0;
    for (Var bit = 0; bit < program->loose_count; bit++)
        workspace->costs[bit] = program->loose_costs[bit] * multiplier;
    for (size_t i = 0; i < instance->repriced_count; i++) {
        Lit place = program->places[instance->repriced[i]];
        uint32_t owner = program->word_owners[var_of(place) / 64];
        if (owner != LOOSE && !workspace->parts[owner].repriced) {
            const Part *part = &program->parts[owner];
            PartState *state = touch(workspace, owner);
            state->repriced = state->dirty = true;
            for (Var var = 0; var < part->component.variable_count; var++)
                workspace->costs[64 * part->first_word + var] =
                    part->component.costs[var] * multiplier;
        }
        Cost surcharge = instance->surcharges[i];
        workspace->costs[var_of(place)] += is_negated(place) ? -surcharge : surcharge;
        if (is_negated(place)) constant += surcharge;
    }
    return constant;
}

static Cost solve_loose(Workspace *workspace, const Instance *instance, Word *values) {
    const Program *program = workspace->program;
    Cost cost = 0;
    if (instance->repriced_count) {
        cost = reprice(workspace, instance);
        for (Var bit = 0; bit < program->loose_count; bit++) {
            bool worthwhile = workspace->costs[bit] < 0 && !bit_get(workspace->fixed_false, bit);
            if (!worthwhile && !bit_get(workspace->fixed_true, bit)) continue;
            bit_set(values, bit);
            cost += workspace->costs[bit];
        }
        return cost;
    }
    for (uint32_t i = 0; i < workspace->loose_fixing_count; i++) {
        if (is_negated(workspace->fixings[i])) continue;
        bit_set(values, var_of(workspace->fixings[i]));
        cost += program->loose_costs[var_of(workspace->fixings[i])];
    }
    return cost * multiplier_of(instance);
}

static inline Query query_of(const Workspace *workspace, uint32_t part) {
    const PartState *state = &workspace->parts[part];
    size_t word = workspace->program->parts[part].first_word;
    return (Query){.fixing = workspace->fixings + 64 * word,
                   .fixing_count = state->fixing_count,
                   .fixed_true = workspace->fixed_true + word,
                   .fixed_false = workspace->fixed_false + word,
                   .costs = state->repriced ? workspace->costs + 64 * word : NULL,
                   .multiplier = workspace->multiplier};
}

Query driver_query(Workspace *workspace, uint32_t part) {
    touch(workspace, part);
    fix_defaults(workspace, part);
    return query_of(workspace, part);
}

static Answer solve_part(Workspace *workspace, uint32_t index, Word *values, Control *control,
                         uint64_t *grace) {
    const Part *part = &workspace->program->parts[index];
    Answer answer = {.status = INFEASIBLE, .values = values + part->first_word};
    if (!fix_defaults(workspace, index)) return answer;
    Query query = query_of(workspace, index);
    void *state = workspace->parts[index].engine_state;
    Memo *memo = workspace->memo;
    if (memo && memo_recall(memo, workspace->program, index, &query, &answer)) return answer;
    if (!control->stopped) {
        part->component.engine->solve(state, &query, &answer, control);
    } else if (*grace && !control->out_of_memory) {
        Control spare = control_with_limit(*grace / 2 + 1);
        part->component.engine->solve(state, &query, &answer, &spare);
        *grace -= spare.steps < *grace ? spare.steps : *grace;
        control->steps += spare.steps;
        control->nodes += spare.nodes;
    } else {
        answer.status = UNKNOWN;
        answer.bound = query_floor(&query, part->component.variable_count);
    }
    if (memo) memo_keep(memo, workspace->program, index, &answer);
    return answer;
}

static void begin_stage(Workspace *workspace, const Instance *instance, Answer *answer,
                        Control *control) {
    const Program *program = workspace->program;
    answer->status = INFEASIBLE;
    if (program->unsatisfiable || !fix_instance(workspace, instance)) return;
    memcpy(answer->values, program->base, program->word_count * sizeof(Word));
    Cost multiplier = workspace->multiplier = multiplier_of(instance), gap = 0;
    Cost bound = (program->offset + program->base_total) * multiplier +
                 solve_loose(workspace, instance, answer->values);
    bool complete = true;
    uint64_t grace = GRACE_STEPS;
    for (uint32_t i = 0; i < workspace->touched_count; i++) {
        uint32_t index = workspace->touched[i];
        PartState *state = &workspace->parts[index];
        if (!state->dirty) continue;
        Answer part = solve_part(workspace, index, answer->values, control, &grace);
        if (part.status == INFEASIBLE) return;
        Cost base = program->parts[index].base_cost, factor = state->repriced ? 1 : multiplier;
        if (part.status == OPTIMAL) part.bound = part.cost;
        if (base != NO_COST) {
            /* Fixing only narrows the choice, so the stored optimum is a bound. */
            if (part.status != OPTIMAL && !state->repriced && !workspace->lifts_any &&
                part.bound < base)
                part.bound = base;
            bound -= base * multiplier;
        }
        bound += part.bound * factor;
        complete &= has_solution(part.status);
        if (complete) gap += (part.cost - part.bound) * factor;
        state->cost = part.cost;
    }
    answer->status = !complete ? UNKNOWN : gap ? FEASIBLE : OPTIMAL;
    answer->bound = bound;
    answer->cost = bound + gap;
}

static inline void unfix(Workspace *workspace, size_t word) {
    workspace->fixed_true[word] = workspace->fixed_false[word] = 0;
}

void driver_end(Workspace *workspace, const Instance *instance) {
    while (workspace->touched_count) {
        uint32_t index = workspace->touched[--workspace->touched_count];
        PartState *state = &workspace->parts[index];
        size_t first = workspace->program->parts[index].first_word;
        for (uint32_t i = 0; i < state->fixing_count; i++)
            unfix(workspace, first + var_of(workspace->fixings[64 * first + i]) / 64);
        *state = (PartState){.engine_state = state->engine_state};
    }
    while (workspace->loose_fixing_count)
        unfix(workspace, var_of(workspace->fixings[--workspace->loose_fixing_count]) / 64);
    bit_set(workspace->fixed_true, 0);
    lift_defaults(workspace, instance, false);
}

/* Keeps the total that the stage reaches, and gives its status. */
static Status solve_stage(Workspace *workspace, Instance instance, const Stage *stage,
                          Answer *answer, Control *control) {
    instance.multiplier = 0;
    instance.only_surcharges = true;
    instance.repriced = stage->variables;
    instance.surcharges = stage->costs;
    instance.repriced_count = stage->count;
    begin_stage(workspace, &instance, answer, control);
    driver_end(workspace, &instance);
    for (uint32_t i = 0; i < stage->bit_count && has_solution(answer->status); i++) {
        bool value = holds_in(answer->values, workspace->program->places[stage->bits[i]]);
        workspace->kept[workspace->kept_count++] = lit_of(stage->bits[i], value);
    }
    return answer->status;
}

void driver_begin(Workspace *workspace, const Instance *instance, Answer *answer,
                  Control *control) {
    const Program *program = workspace->program;
    bool proved = true;
    workspace->kept_count = 0;
    for (uint32_t i = 0; i < program->stage_count && !instance->only_surcharges; i++) {
        proved &=
            solve_stage(workspace, *instance, program->stages + i, answer, control) == OPTIMAL;
        if (!has_solution(answer->status)) return;
    }
    begin_stage(workspace, instance, answer, control);
    if (!proved && answer->status == OPTIMAL) answer->status = FEASIBLE;
}

void driver_solve(Workspace *workspace, const Instance *instance, Answer *answer,
                  Control *control) {
    driver_begin(workspace, instance, answer, control);
    driver_end(workspace, instance);
}
