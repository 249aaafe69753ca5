#include "nearest.h"

#include <string.h>

static inline bool breaks(const Program *program, const Word *values, Lit wish) {
    return !holds_in(values, place_of(program, wish));
}

static Cost broken_by(const Program *program, const Instance *instance, const Word *values) {
    Cost count = 0;
    for (size_t i = 0; i < instance->wish_count; i++)
        count += breaks(program, values, instance->wishes[i]);
    return count;
}

/* Adds `weight` for each broken wish, less that much for each wish that is not negated. */
static Instance with_penalties(Instance instance, Cost weight, Arena *scratch) {
    size_t count = instance.repriced_count + instance.wish_count;
    Var *repriced = TAKE(scratch, Var, count);
    Cost *surcharges = TAKE(scratch, Cost, count);
    for (size_t i = 0; i < count && !scratch->failed; i++) {
        bool own = i >= instance.wish_count;
        size_t at = own ? i - instance.wish_count : i;
        repriced[i] = own ? instance.repriced[at] : var_of(instance.wishes[at]);
        surcharges[i] = own                               ? instance.surcharges[at]
                        : is_negated(instance.wishes[at]) ? weight
                                                          : -weight;
    }
    instance.repriced = repriced;
    instance.surcharges = surcharges;
    instance.repriced_count = count;
    return instance;
}

static bool is_cheaper(const Program *program, const Answer *one, const Answer *other) {
    for (uint32_t index = 0; index < program->stage_count; index++) {
        const Stage *stage = &program->stages[index];
        Cost difference = 0;
        for (uint32_t i = 0; i < stage->count; i++) {
            Lit place = program->places[stage->variables[i]];
            difference +=
                stage->costs[i] * (holds_in(one->values, place) - holds_in(other->values, place));
        }
        if (difference) return difference < 0;
    }
    return one->cost < other->cost;
}

/* For costs that leave no room above them: branch and bound on the wishes. One solve bounds the
 * number that a node must break, and another its cost. */
static void branch_on_wishes(Workspace *workspace, Instance plain, Answer *best, Arena *scratch,
                             Control *control) {
    const Program *program = workspace->program;
    size_t given = plain.fixing_count, count = plain.wish_count, depth = 0;
    Lit *fixing = TAKE(scratch, Lit, given + count);
    uint32_t *path = TAKE(scratch, uint32_t, count);
    bool *decided = TAKE(scratch, bool, count);
    Answer trial = {.values = TAKE(scratch, Word, program->word_count)};
    Instance counting = plain;
    counting.repriced_count = 0;
    counting.multiplier = 0;
    counting.only_surcharges = true;
    counting = with_penalties(counting, 1, scratch);
    if (scratch->failed) return;
    for (size_t i = 0; i < given; i++) fixing[i] = plain.fixing[i];
    plain.fixing = counting.fixing = fixing;
    for (Cost fewest = NO_COST;;) {
        plain.fixing_count = counting.fixing_count = given + depth;
        driver_solve(workspace, &counting, &trial, control);
        bool promising =
            trial.status == OPTIMAL && broken_by(program, &plain, trial.values) <= fewest;
        if (promising) {
            fewest = broken_by(program, &plain, trial.values);
            driver_solve(workspace, &plain, &trial, control);
        }
        if (must_stop(control)) return;
        promising = promising && (best->status == UNKNOWN || is_cheaper(program, &trial, best));
        uint32_t next = 0;
        if (promising && broken_by(program, &plain, trial.values) == fewest) {
            memcpy(best->values, trial.values, program->word_count * sizeof(Word));
            best->status = FEASIBLE;
            best->cost = trial.cost;
            promising = false;
        }
        while (promising && next < count &&
               (decided[next] || !breaks(program, trial.values, plain.wishes[next])))
            next++;
        if (promising && next < count) {
            decided[path[depth] = next] = true;
            fixing[given + depth++] = plain.wishes[next];
            continue;
        }
        while (depth && fixing[given + depth - 1] != plain.wishes[path[depth - 1]])
            decided[path[--depth]] = false;
        if (!depth) break;
        fixing[given + depth - 1] ^= 1;
    }
    best->status = best->status == FEASIBLE ? OPTIMAL : INFEASIBLE;
}

void solve_nearest(Workspace *workspace, const Instance *instance, Answer *answer, Arena *scratch,
                   Control *control) {
    const Program *program = workspace->program;
    Cost multiplier = multiplier_of(instance), least = program->offset * multiplier, positive = 0;
    uint64_t span =
        (uint64_t)(program->magnitude * multiplier) + (uint64_t)(least < 0 ? -least : 0);
    for (size_t i = 0; i < instance->repriced_count; i++) {
        Cost surcharge = instance->surcharges[i];
        span += (uint64_t)(surcharge < 0 ? -surcharge : surcharge);
        if (surcharge < 0) least += surcharge;
    }
    for (size_t i = 0; i < instance->wish_count; i++) positive += !is_negated(instance->wishes[i]);
    answer->status = UNKNOWN;
    if (program->stage_count || span >= (uint64_t)MAX_TOTAL_COST / (instance->wish_count + 1)) {
        branch_on_wishes(workspace, *instance, answer, scratch, control);
    } else {
        Cost weight = (Cost)span + 1;
        Instance weighted = with_penalties(*instance, weight, scratch);
        if (!scratch->failed) driver_solve(workspace, &weighted, answer, control);
        if (has_solution(answer->status))
            answer->cost -= weight * (broken_by(program, instance, answer->values) - positive);
    }
    answer->bound = answer->status == OPTIMAL ? answer->cost : least;
    if (scratch->failed) stop_for_memory(control);
}
