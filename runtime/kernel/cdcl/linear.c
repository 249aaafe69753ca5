#include "linear.h"

#include <string.h>

void linear_attach(Linear *linear, const Sums *sums, Arena *arena) {
    *linear = (Linear){.sums = sums,
                       .spare = TAKE(arena, Cost, sums->rows.count),
                       .counted = TAKE(arena, Lit, sums->variable_count),
                       .places = TAKE(arena, uint32_t, 2 * (size_t)sums->variable_count),
                       .implied_after = TAKE(arena, uint32_t, sums->variable_count)};
    if (!arena->failed) memcpy(linear->spare, sums->spare, sums->rows.count * sizeof(Cost));
}

void linear_undo(Linear *linear, uint32_t count, Control *control) {
    while (linear->count > count) {
        Lit lit = linear->counted[--linear->count];
        const SumUse *use = uses_of(linear->sums, negate(lit)),
                     *end = uses_of(linear->sums, negate(lit) + 1);
        control->steps += 1 + (uint64_t)(end - use) / 4;
        for (linear->places[lit] = 0; use < end; use++) linear->spare[use->row] += use->weight;
    }
}

static inline void enforce(Linear *linear, Cdcl *solver, uint32_t row) {
    const Lit *lits = row_of(linear->sums->rows, row);
    const Cost *weights = weights_of(linear->sums, row);
    uint32_t length = row_length(linear->sums->rows, row), i = 0;
    for (; i < length && weights[i] > linear->spare[row]; i++) {
        if (solver->values[lits[i]] != IS_UNSET) continue;
        linear->implied_after[var_of(lits[i])] = linear->count;
        cdcl_assign(solver, lits[i], reason_of(BY_OWNER, row));
    }
    solver->control->steps += i / 2;
}

void linear_start(Linear *linear, Cdcl *solver) {
    for (uint32_t row = 0; row < linear->sums->rows.count; row++) enforce(linear, solver, row);
    solver->control->steps += linear->sums->rows.count / 2;
}

/* Of the first `count` counted, the heaviest that leave the row too little without `implied`. */
static uint32_t cause(const Linear *linear, uint32_t row, Var implied, uint32_t count, Lit *found,
                      Control *control) {
    const Lit *lits = row_of(linear->sums->rows, row);
    const Cost *weights = weights_of(linear->sums, row);
    uint32_t length = row_length(linear->sums->rows, row), size = 0;
    Cost spare = linear->sums->spare[row];
    for (uint32_t i = 0; i < length; i++) spare -= var_of(lits[i]) == implied ? weights[i] : 0;
    for (uint32_t i = 0; i < length && spare >= 0; i++) {
        if (linear->places[negate(lits[i])] - 1 >= count) continue;
        found[size++] = lits[i];
        spare -= weights[i];
    }
    control->steps += length / 2;
    return size;
}

uint32_t linear_explain(const Linear *linear, uint32_t row, Var implied, Lit *lits,
                        Control *control) {
    return cause(linear, row, implied, linear->implied_after[implied], lits, control);
}

bool linear_count(Linear *linear, Cdcl *solver, Lit lit) {
    linear_undo(linear, solver->extended, solver->control);
    linear->counted[linear->count++] = lit;
    linear->places[lit] = linear->count;
    const SumUse *use = uses_of(linear->sums, negate(lit)),
                 *end = uses_of(linear->sums, negate(lit) + 1);
    uint32_t broken = CDCL_NONE;
    solver->control->steps += 2 + (uint64_t)(end - use);
    for (; use < end; use++) {
        if ((linear->spare[use->row] -= use->weight) < 0) broken = use->row;
        if (broken == CDCL_NONE) enforce(linear, solver, use->row);
    }
    if (broken == CDCL_NONE) return true;
    solver->conflict_length =
        cause(linear, broken, CDCL_NONE, linear->count, solver->conflict, solver->control);
    return false;
}
