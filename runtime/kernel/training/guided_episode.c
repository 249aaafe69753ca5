/* One satisfiability run of the search engine's clause-learning solver, under its own decisions or
 * the perceptron's.
 *
 * In: `variables`, `clauses`, and optionally a `guide`, with the settings of a log in `decisions`.
 * Out, as in dpll.h: `leaves`, `trail`, `mistakes` and the log. Control.nodes counts decisions. */
#include "../branching/perceptron_guide.h"
#include "../cdcl/clauses.h"
#include "../cdcl/solve.h"
#include "decision_log.h"

#include <string.h>

#include "../compile/routine.h"

typedef struct {
    Cdcl solver;
    Guide *guide;
    DecisionLog *log;
} GuidedEpisode;

/* The guide decides until every clause is satisfied, and no conflict follows that. So the
 * decisions of the log are those of the solver's first levels. */
static void retract_to_level(GuidedEpisode *episode) {
    while (episode->log && episode->log->depth > episode->solver.level)
        decision_retract(episode->log);
}

static Lit decide_by_guide(void *context, const Lit *trail, uint32_t count,
                           const double *activities, double bump, Control *control) {
    GuidedEpisode *episode = context;
    Lit lit = guide_decide(episode->guide, trail, count, activities, bump, control);
    retract_to_level(episode);
    if (episode->log && lit != NO_LIT)
        decision_take(episode->log, lit, guide_features(episode->guide));
    return lit;
}

static void tell_guide_of(void *context, const Lit *clause, uint32_t length) {
    guide_learned(((GuidedEpisode *)context)->guide, clause, length);
}

static bool open_guide(GuidedEpisode *episode, Tables input, Rows clauses, uint32_t variable_count,
                       Arena *scratch) {
    if (!tables_has(input, "guide")) return true;
    const GuidePlan *plan =
        guide_open(tables_inner(input, "guide"), clauses, variable_count, scratch);
    episode->guide = plan ? guide_attach(plan, scratch) : NULL;
    if (tables_has(input, "decisions") && (episode->log = TAKE(scratch, DecisionLog, 1)))
        decision_log_open(episode->log, tables_inner(input, "decisions"), variable_count, scratch);
    return tables_ok(input) && !scratch->failed;
}

static CdclOutcome load_and_solve(Cdcl *solver, Rows clauses, uint32_t variable_count, Lit *copy) {
    if (!cdcl_reserve(solver, variable_count + 1)) return CDCL_PAUSED;
    for (Var var = 0; var < variable_count; var++) cdcl_new_variable(solver, NO_LIT, 0, false);
    memcpy(copy, clauses.items, clauses.starts[clauses.count] * sizeof *copy);
    for (uint32_t clause = 0; clause < clauses.count; clause++)
        if (!row_length(clauses, clause) ||
            !cdcl_add_clause(solver, copy + clauses.starts[clause], row_length(clauses, clause)))
            return CDCL_REFUTED;
    return cdcl_solve(solver, UINT64_MAX);
}

void guided_episode(Tables input, Output *output, Arena *scratch, Control *control) {
    uint32_t variable_count = (uint32_t)tables_number(input, "variables", 0, MAX_VARIABLES);
    Rows clauses = tables_rows(input, "clauses", 2 * variable_count);
    Lit *copy = TAKE(scratch, Lit, clauses.starts[clauses.count]);
    GuidedEpisode episode = {0};
    if (!copy || !tables_ok(input) ||
        !open_guide(&episode, input, clauses, variable_count, scratch))
        return;
    Cdcl *solver = &episode.solver;
    cdcl_empty(solver, control);
    if (episode.guide) solver->adviser = (CdclAdviser){decide_by_guide, tell_guide_of, &episode};
    CdclOutcome outcome = load_and_solve(solver, clauses, variable_count, copy);
    bool solved = outcome == CDCL_MODEL;
    retract_to_level(&episode);
    output_number(output, "leaves", solved);
    output_array(output, "trail", TABLE_INT32, solver->trail,
                 solved ? solver->assigned * sizeof(Lit) : 0);
    output_number(output, "mistakes", (int64_t)(control->nodes - solver->level));
    if (episode.log) decision_log_write(episode.log, output);
    cdcl_free(solver);
}
