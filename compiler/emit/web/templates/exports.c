/* What solver.js calls: the emitted solver's interface, with numbers and arrays alone. */
#include <stdlib.h>

#include "web_solver.h"

#define EXPORT(name) __attribute__((export_name(name)))

static web_workspace workspace;
static web_session session;
static web_instance instance;
static web_result result;

EXPORT("setup") bool setup(void) { return web_setup(&workspace); }
EXPORT("take") void *take(size_t bytes) { return malloc(bytes + 1); }
EXPORT("give") void give(void *memory) { free(memory); }
EXPORT("cost") int64_t cost(void) { return result.cost; }

/* Each call below is about this instance. */
EXPORT("pose")
bool pose(const int32_t *fixing, size_t fixing_count, const uint32_t *removed, size_t removed_count,
          const web_surcharge *surcharges, size_t surcharge_count) {
    instance = (web_instance){.fixing = fixing,
                              .fixing_count = fixing_count,
                              .removed = removed,
                              .removed_count = removed_count};
    return web_set_surcharges(&workspace, surcharges, surcharge_count);
}

EXPORT("solve") int solve(const int32_t *wishes, size_t count) {
    result = count ? web_solve_near(&workspace, &session, &instance, wishes, count)
                   : web_solve(&workspace, &instance);
    return result.status;
}

EXPORT("values") void values(int8_t *by_variable) {
    for (int32_t variable = 0; variable <= WEB_VARIABLE_COUNT; variable++)
        by_variable[variable] = web_value(&workspace, variable);
}

/* At the priority with this place, the highest being 0. */
EXPORT("costAt") int64_t cost_at(size_t place) {
#ifdef WEB_PRIORITY_COUNT
    return place < WEB_PRIORITY_COUNT ? result.costs[place] : WEB_NO_PRICE;
#else
    return place ? WEB_NO_PRICE : result.cost;
#endif
}

EXPORT("prices") int prices(const int32_t *literals, size_t count, int64_t *found) {
    return web_prices(&workspace, &session, &instance, literals, count, found).status;
}

EXPORT("consequences") int consequences(int8_t *forced) {
    return web_consequences(&workspace, &session, &instance, forced).status;
}

EXPORT("conflict") int conflict(int32_t *fixings, size_t *count) {
    return web_conflict(&workspace, &instance, fixings, count);
}
