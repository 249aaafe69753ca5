/* A compiled class as the kernel sees it: checked once, never changed, shared between threads.
 *
 * An assignment is one bit set. Bit 0 is always true; the variables that no clause holds follow
 * it; then each component starts on a word of its own. Every variable of the formula has a place:
 * a literal over those bits. */
#ifndef MINCC_PROGRAM_H
#define MINCC_PROGRAM_H

#include "engine.h"

#define LOOSE UINT32_MAX /* the owner of the words before the first component */

typedef struct {
    Component component;
    uint32_t first_word;
    Cost base_cost; /* the optimum with nothing fixed or removed; NO_COST if none is known */
} Part;

typedef struct {
    uint32_t variable_count, user_variable_count;
    const Lit *places;
    bool unsatisfiable;
    Cost offset;     /* what every solution pays; may be negative */
    Cost base_total; /* of the known base costs */
    Cost magnitude;  /* no sum of the offset and costs exceeds it */

    uint32_t loose_count; /* bit 0 included */
    const Cost *loose_costs;
    uint32_t part_count, word_count;
    const Part *parts;
    const uint32_t *word_owners;
    const Word *base; /* each part's optimum */
    uint32_t unsettled_count;
    const uint32_t *unsettled; /* the parts with no base cost */

    uint32_t switch_count;
    const Var *switches;   /* variables that are true unless an instance removes them */
    Rows switches_by_part; /* the loose ones come last */
} Program;

/* False means a fault in `tables` or a failed arena. The tables must outlive the program. */
bool program_open(Program *program, Tables tables, Arena *arena);

static inline Lit place_of(const Program *program, Lit lit) {
    return program->places[var_of(lit)] ^ is_negated(lit);
}

static inline bool holds_in(const Word *values, Lit place) {
    return bit_get(values, var_of(place)) != is_negated(place);
}

#endif
