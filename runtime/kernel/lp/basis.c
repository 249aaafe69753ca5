#include "basis.h"

#include <stdlib.h>
#include <string.h>

void basis_attach(Basis *basis, const Relaxation *lp, Arena *arena) {
    size_t vars = lp->variable_count, rows = lp->row_count, unknowns = vars + rows;
    size_t bytes = sizeof(BasisHeader) + 36 * rows + 13 * unknowns + vars;
    *basis = (Basis){.lp = lp,
                     .block_words = (bytes + 7) / 8,
                     .header = (BasisHeader *)(void *)TAKE(arena, double, (bytes + 7) / 8),
                     .moved = TAKE(arena, double, rows),
                     .row = TAKE(arena, double, rows),
                     .column = TAKE(arena, double, rows),
                     .rate_sums = TAKE(arena, double, vars),
                     .rates = TAKE(arena, double, unknowns + 1),
                     .listed = TAKE(arena, uint32_t, unknowns + 1),
                     .entrants = TAKE(arena, uint32_t, unknowns + 1)};
    factor_attach(&basis->factor, lp, arena);
    if (arena->failed) return;
    basis->values = (double *)(basis->header + 1);
    basis->norms = basis->values + rows;
    basis->lowers = basis->norms + rows;
    basis->uppers = basis->lowers + rows;
    basis->reduced = basis->uppers + rows;
    basis->heads = (uint32_t *)(basis->reduced + unknowns);
    basis->places = basis->heads + rows;
    basis->directions = (int8_t *)(basis->places + unknowns);
    basis->fixed = basis->directions + unknowns;
}

void basis_free(Basis *basis) {
    factor_free(&basis->factor);
    free(basis->copies.items);
}

void basis_save(Basis *basis, uint32_t number, Control *control) {
    basis_catch_up(basis);
    basis->header->mark = basis->factor.mark;
    basis->copies.count = number * basis->block_words;
    if (LIST_RESERVE(basis->copies, basis->block_words))
        memcpy(basis->copies.items + basis->copies.count, basis->header, 8 * basis->block_words);
    else
        stop_for_memory(control);
    basis->factor.visits += basis->block_words / 3;
}

void basis_restore(Basis *basis, uint32_t number) {
    if (basis->has_moved) memset(basis->moved, 0, basis->lp->row_count * sizeof(double));
    basis->has_moved = false;
    memcpy(basis->header, basis->copies.items + number * basis->block_words,
           8 * basis->block_words);
    basis->factor.mark = basis->header->mark;
    basis->factor.visits += basis->block_words / 3;
}

void basis_add_column(Basis *basis, uint32_t unknown, double factor, double *vector) {
    const Relaxation *lp = basis->lp;
    if (unknown >= lp->variable_count) {
        vector[unknown - lp->variable_count] += factor;
        return;
    }
    const Entry *entry = column_entries(lp, unknown), *end = column_entries(lp, unknown + 1);
    for (basis->factor.visits += 8 + (uint64_t)(end - entry); entry < end; entry++)
        vector[entry->at] += factor * entry->value;
}

void basis_move(Basis *basis, uint32_t unknown, double change) {
    basis_add_column(basis, unknown, change, basis->moved);
    basis->header->objective += change * basis->reduced[unknown];
    basis->has_moved = true;
}

void basis_catch_up(Basis *basis) {
    if (!basis->has_moved) return;
    factor_solve(&basis->factor, basis->moved);
    for (uint32_t place = 0; place < basis->lp->row_count; place++) {
        basis->values[place] -= basis->moved[place];
        basis->moved[place] = 0;
    }
    basis->has_moved = false;
    basis->factor.visits += basis->lp->row_count / 2;
}

void basis_set_head(Basis *basis, uint32_t place, uint32_t unknown) {
    int fixed = unknown < basis->lp->variable_count ? basis->fixed[unknown] : 0;
    basis->heads[place] = unknown;
    basis->places[unknown] = place;
    basis->directions[unknown] = 0;
    basis->reduced[unknown] = 0;
    basis->lowers[place] = fixed > 0;
    basis->uppers[place] = fixed < 0 ? 0 : basis->lp->ranges[unknown];
}

void basis_fix(Basis *basis, Lit lit) {
    Var var = var_of(lit);
    if (basis->fixed[var]) return;
    basis->fixed[var] = is_negated(lit) ? -1 : 1;
    basis->factor.visits += 6;
    if (basis->places[var] != NO_PLACE)
        basis_set_head(basis, basis->places[var], var);
    else if (basis->directions[var] == basis->fixed[var])
        basis_move(basis, var, basis->fixed[var]);
    basis->directions[var] = 0;
}

void basis_recompute(Basis *basis) {
    const Relaxation *lp = basis->lp;
    uint32_t vars = lp->variable_count, rows = lp->row_count;
    double *duals = basis->reduced + vars, objective = 0;
    for (uint32_t place = 0; place < rows; place++) {
        duals[place] = basis->heads[place] < vars ? -basis->costs[basis->heads[place]] : 0;
        basis->moved[place] = -lp->ends[place];
        basis->values[place] = 0;
    }
    factor_solve_transposed(&basis->factor, duals);
    memcpy(basis->reduced, basis->costs, vars * sizeof(double));
    for (uint32_t row = 0; row < rows; row++) {
        if (basis->places[vars + row] != NO_PLACE) duals[row] = 0;
        for (const Entry *entry = row_entries(lp, row);
             duals[row] && entry < row_entries(lp, row + 1); entry++, basis->factor.visits++)
            basis->reduced[entry->at] += duals[row] * entry->value;
    }
    for (uint32_t unknown = 0; unknown < vars + rows; unknown++) {
        if (basis->places[unknown] != NO_PLACE) continue;
        int fixed = unknown < vars ? basis->fixed[unknown] : -!lp->ranges[unknown];
        double slack = 100 * basis->cost_tolerance * (basis->directions[unknown] < 0 ? 1 : -1);
        bool raised = fixed ? fixed > 0 : basis->reduced[unknown] < slack;
        basis->directions[unknown] = (int8_t)(fixed ? 0 : raised ? -1 : 1);
        if (raised) basis_add_column(basis, unknown, lp->ranges[unknown], basis->moved);
        if (raised && unknown < vars) objective += basis->costs[unknown];
    }
    basis->has_moved = true;
    basis_catch_up(basis);
    for (uint32_t place = 0; place < rows; place++)
        if (basis->heads[place] < vars)
            objective += basis->costs[basis->heads[place]] * basis->values[place];
    basis->header->objective = objective;
    basis->factor.visits += 5 * (vars + 2 * rows);
}

/* The unknowns with a place are to be basic, and bring their weights along. */
void basis_refactor(Basis *basis, Control *control) {
    uint32_t vars = basis->lp->variable_count, rows = basis->lp->row_count, count = 0;
    for (uint32_t unknown = 0; unknown < vars + rows; unknown++) {
        bool basic = basis->places[unknown] != NO_PLACE;
        basis->rates[unknown] = basic ? basis->norms[basis->places[unknown]] : 1;
        basis->places[unknown] = NO_PLACE;
        if (unknown >= vars)
            basis->heads[unknown - vars] = basic ? unknown : NO_PLACE;
        else if (basic)
            basis->listed[count++] = unknown;
    }
    if (!factor_anew(&basis->factor, basis->heads, basis->listed, count)) stop_for_memory(control);
    for (uint32_t place = 0; place < rows; place++) {
        basis_set_head(basis, place, basis->heads[place]);
        basis->norms[place] = basis->rates[basis->heads[place]];
    }
    basis->factor.visits += 3 * (vars + 2 * rows);
    basis_recompute(basis);
}

void basis_start(Basis *basis, const uint32_t *rows, uint32_t row_count, const Var *vars,
                 uint32_t var_count, Control *control) {
    const Relaxation *lp = basis->lp;
    for (Var var = 0; var < lp->variable_count; var++) basis->places[var] = NO_PLACE;
    for (uint32_t row = 0; row < lp->row_count; row++) basis->norms[row] = 1;
    for (uint32_t i = 0; i < row_count; i++) basis->places[lp->variable_count + rows[i]] = NO_PLACE;
    for (uint32_t i = 0; i < var_count && lp->row_count; i++) basis->places[vars[i]] = 0;
    basis_refactor(basis, control);
}

void basis_measure_edges(Basis *basis, Control *control) {
    uint32_t rows = basis->lp->row_count;
    for (uint32_t place = 0; place < rows && !must_stop(control); place++) {
        basis->row[place] = 1;
        factor_solve_transposed(&basis->factor, basis->row);
        basis->norms[place] = 0;
        for (uint32_t row = 0; row < rows; row++) {
            basis->norms[place] += basis->row[row] * basis->row[row];
            basis->row[row] = 0;
        }
        basis->factor.visits += 2 * rows;
        basis_charge(basis, control);
    }
}
