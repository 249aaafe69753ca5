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

/* Priorities that are minimised before the compiled costs. The bits spell out their total. */
typedef struct {
    const Var *variables, *bits;
    const Cost *costs; /* of the variables when true; may be negative */
    uint32_t count, bit_count;
} Stage;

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

    /* Literals that hold unless an instance lifts them: each switch, until it is removed, and then
     * the negation of each input, until that is fixed true. */
    const Lit *defaults;
    uint32_t default_count, switch_count;
    Rows defaults_by_part;          /* the loose ones come last */
    const uint32_t *input_defaults; /* by variable: 1 + its place among them, or 0. May be NULL */

    const Stage *stages;
    uint32_t stage_count, stage_bit_count;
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
