/* The search engine's plan: a component's clauses, and what compile time found about them. */
#ifndef MINCC_PLAN_H
#define MINCC_PLAN_H

#include "../branching/perceptron_guide.h"
#include "../diagnosis/netlist.h"
#include "../program/engine.h"

#define MOST_SPLITS 8

/* These change how long a solve takes, never its cost. compiler/maxsat/parameters.py explains each.
 */
typedef struct {
    uint64_t hasty_steps, lazy_steps, core_steps, improving_steps, minimising_steps,
        simulation_steps;
    uint32_t stratum_ratio;
    bool hardens;
} MaxsatParameters;

/* A solution costs `floor` plus the weights of its true variables. The variables are the
 * component's, then free ones that shorten its clauses, then the outputs of the cardinality
 * constraints, each of which counts a core of the class. */
typedef struct {
    const Component *component;
    MaxsatParameters parameters;
    uint32_t variable_count;
    uint32_t plain_variables; /* all but the outputs */
    Cost floor;
    const Cost *weights;

    Rows clauses;
    uint32_t plain_count; /* the clauses after these go with the compiled costs alone */
    uint32_t longest;     /* clause, pair or cardinality constraint */

    Rows cards,
        outputs; /* the inputs of each cardinality constraint, and its outputs from rank 2 */
    const Cost *card_weights;

    Rows pairs;
    const Cost *pair_costs; /* falling */

    /* The best solution known. With `lazy_steps`, it is one of cost `floor`. */
    const Word *guess;
    bool guess_is_solution;
    Cost guess_cost;

    /* The clauses again, so that a solve finds those of one variable in one place in memory. Each
     * variable has a run of the clauses whose first literal it satisfies in the guess, and one
     * more run holds the rest and the unit clauses. A clause is a header and its literals; a run
     * ends with a header of 0. */
    const uint32_t *runs, *run_starts;
    const Word *in_cards; /* the inputs and outputs */
    Rows cards_by_input, cards_by_output;

    /* Each instance is solved case by case over these literals, first with all of them true. A core
     * that had to hold for both values of a variable that most clauses mention would be long. */
    const Lit *splits;
    uint32_t split_count;

    const double *activities; /* each variable's at the start of a solve, or NULL */
    const GuidePlan *guide;   /* or NULL */
    const Netlist *netlist;   /* or NULL */
} MaxsatPlan;

static inline uint32_t header_length(uint32_t header) { return header >> 1; }
static inline bool header_is_plain(uint32_t header) { return header & 1; }

const MaxsatPlan *maxsat_plan_open(const Component *component, Tables tables, Arena *arena);

static inline bool holds_in_guess(const MaxsatPlan *plan, Lit lit) {
    return bit_get(plan->guess, var_of(lit)) != is_negated(lit);
}

#endif
