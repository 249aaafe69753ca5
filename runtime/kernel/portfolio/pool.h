/* Solutions of the class, cheapest first. A few words for each fixed literal find the first that
 * fits an instance, and those that nearly do. */
#ifndef MINCC_POOL_H
#define MINCC_POOL_H

#include "../program/engine.h"

#define MOST_MISSES 3 /* a solution that misses more of the fixing is no help */
#define MOST_HINTS 8

typedef struct {
    uint32_t count, variable_words;
    const Cost *costs;
    const Word *solutions;
    const Word *where_true; /* for each variable, a bit set of solutions */
} Pool;

void pool_open(Pool *pool, uint32_t variable_count, Tables tables);

static inline const Word *pool_solution(const Pool *pool, uint32_t place) {
    return pool->solutions + (size_t)place * pool->variable_words;
}

/* The place of the first solution that fits, or the count. */
uint32_t pool_first_fit(const Pool *pool, const Query *query, Control *control);
/* Of the solutions before `end`, those that miss least of the fixing. Gives how many. */
uint32_t pool_hints(const Pool *pool, const Query *query, uint32_t end, const Word **hints,
                    Control *control);

#endif
