#include "activity.h"

#define LARGEST_BUMP 1e100

static void put(Cdcl *solver, Var var, uint32_t place) {
    solver->heap[place] = var;
    solver->variables[var].heap_place = place;
}

static double activity_at(const Cdcl *solver, uint32_t place) {
    return solver->activities[solver->heap[place]];
}

static void sift_up(Cdcl *solver, Var var, uint32_t place) {
    double activity = solver->activities[var];
    for (; place && activity_at(solver, (place - 1) / 2) < activity; place = (place - 1) / 2) {
        put(solver, solver->heap[(place - 1) / 2], place);
        solver->control->steps++;
    }
    put(solver, var, place);
}

static Var pop(Cdcl *solver) {
    Var top = solver->heap[0], last = solver->heap[--solver->heap_count];
    double activity = solver->activities[last];
    uint32_t place = 0;
    for (uint32_t child = 1; child < solver->heap_count; child = 2 * place + 1) {
        child += child + 1 < solver->heap_count &&
                 activity_at(solver, child + 1) > activity_at(solver, child);
        if (activity_at(solver, child) <= activity) break;
        put(solver, solver->heap[child], place);
        place = child;
        solver->control->steps++;
    }
    put(solver, last, place);
    solver->variables[top].heap_place = CDCL_NONE;
    return top;
}

void cdcl_rank(Cdcl *solver, Var var) { sift_up(solver, var, solver->heap_count++); }

void cdcl_bump(Cdcl *solver, Var var) {
    CdclVariable *variable = &solver->variables[var];
    solver->activities[var] += solver->bump;
    if (variable->heap_place != CDCL_NONE) sift_up(solver, var, variable->heap_place);
}

void cdcl_decay(Cdcl *solver) {
    solver->bump *= 1 / DECAY;
    if (solver->bump < LARGEST_BUMP) return;
    for (Var var = 0; var < solver->variable_count; var++) solver->activities[var] /= LARGEST_BUMP;
    solver->bump /= LARGEST_BUMP;
}

Var cdcl_most_active(Cdcl *solver) {
    for (; solver->unranked < solver->variable_count; solver->unranked++)
        if (cdcl_value(solver, solver->unranked) == IS_UNSET) cdcl_rank(solver, solver->unranked);
    for (;;) {
        Var var = pop(solver);
        solver->control->steps += 2;
        if (cdcl_value(solver, var) == IS_UNSET) return var;
    }
}
