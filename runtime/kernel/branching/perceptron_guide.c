#include "perceptron_guide.h"

#include "perceptron.h"

#include <string.h>

struct GuidePlan {
    ClauseIndex index;
    const double *weights;
};

struct Guide {
    const double *weights;
    Residual residual;
    Tally tally;
    uint64_t *last_active, now;
    double features[2 * FEATURE_COUNT];
};

const GuidePlan *guide_open(Tables tables, Rows clauses, uint32_t variable_count, Arena *arena) {
    GuidePlan *plan = TAKE(arena, GuidePlan, 1);
    if (!plan || !clause_index_open(&plan->index, clauses, variable_count, arena)) return NULL;
    plan->weights = perceptron_weights(tables);
    return tables_ok(tables) ? plan : NULL;
}

Guide *guide_attach(const GuidePlan *plan, Arena *arena) {
    uint32_t variable_count = plan->index.variable_count;
    Guide *guide = TAKE(arena, Guide, 1);
    if (!guide || !residual_attach(&guide->residual, &plan->index, arena)) return NULL;
    guide->weights = plan->weights;
    guide->residual.ignores_units = true;
    guide->last_active = TAKE(arena, uint64_t, 2 * (size_t)variable_count);
    tally_attach(&guide->tally, &guide->residual, PERCEPTRON_TALLIES, variable_count, arena);
    return arena->failed ? NULL : guide;
}

static void follow(Residual *residual, const Lit *trail, uint32_t trail_count, Control *control) {
    uint32_t shared = 0, place = 0, variable_count = residual->index.variable_count;
    for (; place < trail_count && shared < residual->trail_count; place++) {
        if (var_of(trail[place]) >= variable_count) continue;
        if (trail[place] != residual->trail[shared]) break;
        shared++;
    }
    residual_undo(residual, shared, control);
    for (; place < trail_count; place++)
        if (var_of(trail[place]) < variable_count) residual_assign(residual, trail[place]);
    while (residual->propagated < residual->trail_count) residual_propagate(residual, control);
    control->steps += trail_count / 2;
}

Lit guide_decide(Guide *guide, const Lit *trail, uint32_t trail_count, const double *activities,
                 double bump, Control *control) {
    follow(&guide->residual, trail, trail_count, control);
    tally_survey(&guide->tally, control);
    guide->now++;
    if (!guide->tally.active_count) return NO_LIT;
    Activity activity = {activities, bump, guide->last_active, guide->now};
    return perceptron_choose(guide->weights, &guide->tally, &activity, guide->features, control);
}

void guide_learned(Guide *guide, const Lit *clause, uint32_t length) {
    for (uint32_t i = 0; i < length; i++)
        if (var_of(clause[i]) < guide->residual.index.variable_count)
            guide->last_active[clause[i]] = guide->now;
}

void guide_reset(Guide *guide, Control *control) {
    if (!guide->now) return;
    residual_undo(&guide->residual, 0, control);
    tally_update(&guide->tally, control);
    memset(guide->last_active, 0,
           2 * sizeof *guide->last_active * guide->residual.index.variable_count);
    guide->now = 0;
}

const double *guide_features(const Guide *guide) { return guide->features; }
