/* What learning puts in front of the engines that search.
 *
 * An instance starts from the cheapest stored solution that fits it, and from the highest bound
 * that the cost pairs give its literals. If these do not meet, a selector (Lagoudakis and Littman)
 * picks the method that is expected to take the fewest steps. */
#ifndef MINCC_PORTFOLIO_H
#define MINCC_PORTFOLIO_H

#include "pool.h"

#define FEATURE_COUNT 7

typedef struct {
    int64_t plan;
    /* Unless 0, it first seeks only solutions less than so many granules above the bound. */
    int64_t reach;
    /* Whether the literals that cost pairs show to be too dear are fixed false. */
    int64_t hardens;
    int64_t hint_count;
    int64_t weights[FEATURE_COUNT]; /* the least weighted sum of the features wins */
} Method;

typedef struct {
    const Component *whole;
    Component *plans;
    const Method *methods;
    uint32_t plan_count, method_count, dear_count;
    Pool pool;
    Cost floor, granule;     /* the granule divides every cost */
    const Cost *prices;      /* by literal: no solution with it costs less */
    const Lit *dearest;      /* the literals above the floor, by falling price */
    Rows cubes;              /* the same for several literals together */
    const Cost *cube_prices; /* falling */
} Portfolio;

/* Fills in the answer's bound and cost, and gives the place of its solution in the pool. */
uint32_t portfolio_start(const Portfolio *portfolio, const Query *query, Answer *answer,
                         Control *control);
void portfolio_features(const Portfolio *portfolio, const Query *query, const Answer *start,
                        int64_t *features);

extern const Engine PORTFOLIO_ENGINE;

#endif
