/* The two bounds of a solve, and the bookkeeping at level 0 that keeps them true.
 *
 * Each solution cheaper than `best` costs `lower`, plus the weights of its true variables, plus
 * what the cardinality constraints charge for outputs that do not exist yet. */
#ifndef MINCC_BOUNDS_H
#define MINCC_BOUNDS_H

#include "lazy_loading.h"

typedef struct {
    LazyLoader loader;
    Cost lower, best; /* `best` is NO_COST until there is a solution */
    Cost known_bound; /* from elsewhere: it may close the search, but is no part of `lower` */
    Cost guess_cost;
    Word *values; /* of the best solution */
    Cost stratum; /* the least weight that is assumed away */
    /* Cursors: the trail up to here is paid for; these cardinality constraints have their clause,
     * and these count. */
    uint32_t settled, stated_cards, attached_cards;
    uint32_t active_pairs;
} Search;

static inline bool search_is_closed(const Search *search) {
    return search->lower >= search->best || search->known_bound >= search->best;
}
/* Records that nothing is cheaper than `best`, unless memory ran out on the way there. */
void search_close(Search *search);

/* `known` is what another method has found: it may have a solution, and it has a place for one. */
void search_start(Search *search, const Query *query, const Answer *known, Control *control);

/* Keeps the solver's model, completed by the guess, if it is the cheapest so far. */
void search_keep_model(Search *search);

/* Goes to level 0, propagates, and moves the weight of what is true there into `lower`.
 * Here and below, false means that the search is closed or has stopped. */
bool search_settle(Search *search);
/* Makes every cardinality constraint count that waits to, and settles. */
bool search_attach_cards(Search *search);
/* At level 0: gives a cardinality constraint one more output. */
bool search_extend_cardinality(Search *search, uint32_t index);
/* At level 0: adds the cost pairs that `best` has made active. */
bool search_activate_pairs(Search *search);

#endif
