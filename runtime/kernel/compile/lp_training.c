/* What compiling asks of the LP engine. Both routines take a `component` of it, and `fixings`, none
 * with a variable twice. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../lp/lp.h"
#include "routine.h"

typedef LIST(double) Numbers;

static LpState *attach_component(Tables input, Rows *fixings, Arena *scratch) {
    Component *component = TAKE(scratch, Component, 1);
    if (!component || !component_open(component, tables_inner(input, "component"), scratch) ||
        !tables_require(input, component->engine == &LP_ENGINE, "engine"))
        return NULL;
    *fixings = tables_rows(input, "fixings", 2 * component->variable_count);
    return tables_ok(input) ? LP_ENGINE.attach(component->plan, scratch) : NULL;
}

static void push_rows(Numbers *numbers, const Relaxation *lp, const double *weights,
                      Output *output) {
    for (uint32_t row = 0; row < lp->row_count; row++)
        output->failed |= !LIST_PUSH(*numbers, weights[row] * lp->scales[row]);
}

/* The weights of the rows that add up to the tableau's row, for the most fractional variables. */
static void push_tableau(Numbers *numbers, Basis *basis, uint32_t count, double *row,
                         Output *output) {
    for (double *distances = basis->rates; count--;) {
        uint32_t chosen = 0;
        for (uint32_t place = 0; place < basis->lp->row_count; place++)
            if (distances[place] < distances[chosen]) chosen = place;
        memset(row, 0, basis->lp->row_count * sizeof *row);
        if (basis->lp->row_count && distances[chosen] < 0.48) {
            distances[chosen] = row[chosen] = 1;
            factor_solve_transposed(&basis->factor, row);
        }
        push_rows(numbers, basis->lp, row, output);
    }
}

/* Out: the class's `basic` variables and `tight` rows. For each fixing whose relaxation is solved,
 * `points` has its place, the objective, the values, the duals and `tableau_rows` rows of weights.
 */
void solve_relaxations(Tables input, Output *output, Arena *scratch, Control *control) {
    Rows fixings;
    uint32_t tableau_rows = (uint32_t)tables_number(input, "tableau_rows", 0, 1000);
    LpState *state = attach_component(input, &fixings, scratch);
    if (!state) return;
    Basis *basis = &state->search.basis;
    const Relaxation *lp = basis->lp;
    uint32_t vars = lp->variable_count, basic = 0, tight = 0;
    Numbers points = {0};
    control->steps += state->root_steps;
    if (!scratch->failed) {
        dual_simplex(basis, HUGE_VAL, enough_pivots(lp), state->search.ray, control);
        basis_save(basis, CLASS_COPY, control);
        for (uint32_t unknown = 0; unknown < vars + lp->row_count; unknown++) {
            if (unknown < vars && basis->places[unknown] != NO_PLACE)
                basis->listed[basic++] = unknown;
            if (unknown >= vars && basis->places[unknown] == NO_PLACE)
                basis->entrants[tight++] = unknown - vars;
        }
        output_array(output, "basic", TABLE_INT32, basis->listed, basic * sizeof(Var));
        output_array(output, "tight", TABLE_INT32, basis->entrants, tight * sizeof(uint32_t));
    }
    for (uint32_t i = 0; i < fixings.count && !scratch->failed && !must_stop(control); i++) {
        basis_restore(basis, CLASS_COPY);
        for (uint32_t j = 0; j < row_length(fixings, i); j++)
            basis_fix(basis, row_of(fixings, i)[j]);
        if (dual_simplex(basis, HUGE_VAL, enough_pivots(lp), state->search.ray, control) !=
            SIMPLEX_SOLVED)
            continue;
        output->failed |=
            !LIST_PUSH(points, i) ||
            !LIST_PUSH(points, basis->header->objective * (double)state->search.granule);
        for (Var var = 0; var < vars; var++)
            output->failed |= !LIST_PUSH(points, basis_value(basis, var));
        push_rows(&points, lp, basis->reduced + vars, output);
        for (uint32_t place = 0; place < lp->row_count; place++)
            basis->rates[place] = basis->heads[place] < vars ? fabs(basis->values[place] - 0.5) : 1;
        push_tableau(&points, basis, tableau_rows, state->search.ray, output);
        control->steps += vars + (tableau_rows + 1) * (uint64_t)lp->row_count;
    }
    OUTPUT_LIST(output, "points", TABLE_DOUBLE, points);
    free(points.items);
    LP_ENGINE.detach(state);
}

/* Solves the instances in turn, each within `step_limit`. Out: the `pseudocosts` of them all. */
void train_pseudocosts(Tables input, Output *output, Arena *scratch, Control *control) {
    Rows fixings;
    uint64_t limit = (uint64_t)tables_number(input, "step_limit", 0, INT64_MAX);
    LpState *state = attach_component(input, &fixings, scratch);
    if (!state) return;
    uint32_t vars = state->plan->lp.variable_count, words = words_for(vars);
    Word *sets = TAKE(scratch, Word, 3 * (size_t)words);
    state->keeps_pseudocosts = true;
    for (uint32_t i = 0; i < fixings.count && !scratch->failed && !must_stop(control); i++) {
        Query query = query_in(sets, words, row_of(fixings, i), row_length(fixings, i));
        Control own = control_within(control, limit);
        LP_ENGINE.solve(state, &query, &(Answer){.values = sets + 2 * words}, &own);
        control_absorb(control, &own);
    }
    output_array(output, "pseudocosts", TABLE_DOUBLE, state->search.pseudocosts.by_literal,
                 (2 * (size_t)vars + 2) * sizeof(Pseudocost));
    LP_ENGINE.detach(state);
}
