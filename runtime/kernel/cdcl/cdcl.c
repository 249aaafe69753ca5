#include "cdcl.h"

#include <stdlib.h>

void cdcl_empty(Cdcl *solver, Control *control) {
    solver->control = control;
    solver->variable_count = solver->assigned = solver->propagated = solver->level = 0;
    solver->watch_pool.count = solver->clauses.count = 0;
    solver->cards.count = solver->card_items.count = solver->uses.count = 0;
    solver->limit = NO_COST;
    solver->paid_count = solver->assumption_count = solver->assumed = 0;
    solver->limit_is_due = solver->assuming = false;
    solver->heap_count = solver->unranked = solver->extended = 0;
    solver->bump = 1;
    solver->conflicts = solver->next_restart = solver->next_reduction = 0;
    solver->restarts = solver->reductions = 0;
    solver->extend = NULL;
    solver->adviser = (CdclAdviser){0};
}

/* The arrays that grow with the variables, and how many items each has for one. */
#define EACH_ARRAY(DO)                                                                             \
    DO(variables, 1)                                                                               \
    DO(values, 2)                                                                                  \
    DO(watches, 2)                                                                                 \
    DO(trail, 1)                                                                                   \
    DO(level_starts, 1)                                                                            \
    DO(paid, 1)                                                                                    \
    DO(assumptions, 1) DO(conflict, 1) DO(learned, 1) DO(explanation, 1) DO(marked, 1)             \
        DO(stack, 1) DO(level_stamps, 1) DO(heap, 1) DO(activities, 1)

void cdcl_free(Cdcl *solver) {
#define RELEASE(array, width) free(solver->array);
    EACH_ARRAY(RELEASE)
#undef RELEASE
    free(solver->watch_pool.items);
    free(solver->clauses.items);
    free(solver->cards.items);
    free(solver->card_items.items);
    free(solver->uses.items);
    free(solver->heaviest.items);
    *solver = (Cdcl){0};
}

static void *resized(void *items, size_t count, size_t item_bytes, bool *fits) {
    void *moved = *fits && count < SIZE_MAX / item_bytes ? realloc(items, count * item_bytes) : 0;
    *fits = moved;
    return moved ? moved : items;
}

bool cdcl_grow(Cdcl *solver, uint32_t extra) {
    uint64_t needed = (uint64_t)solver->variable_count + extra;
    bool fits = needed <= MAX_VARIABLES;
    size_t capacity = (size_t)(needed + needed / 2 + 64);
    /* Two spare items: there can be one level more than there are variables, besides level 0. */
#define RESIZE(array, width)                                                                       \
    solver->array = resized(solver->array, width * (capacity + 2), sizeof *solver->array, &fits);
    EACH_ARRAY(RESIZE)
#undef RESIZE
    if (fits)
        solver->capacity = (uint32_t)capacity;
    else
        stop_for_memory(solver->control);
    return fits;
}
