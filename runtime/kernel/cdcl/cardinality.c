#include "cardinality.h"

#include <string.h>

bool cdcl_new_sum(Cdcl *solver, const Var *inputs, uint32_t size, Cost weight) {
    size_t start = solver->sum_items.count, items = 3 * (size_t)size;
    if (start + items > CDCL_MAX_INDEX || !LIST_RESERVE(solver->sum_items, items) ||
        !LIST_PUSH(solver->sums,
                   (CdclSum){.start = (uint32_t)start, .size = size, .top = 1, .weight = weight})) {
        stop_for_memory(solver->control);
        return false;
    }
    memcpy(solver->sum_items.items + start, inputs, size * sizeof *inputs);
    solver->sum_items.count += items;
    return true;
}

void cdcl_attach_sum(Cdcl *solver, uint32_t index) {
    CdclSum *sum = &solver->sums.items[index];
    sum->attached = true;
    if (!LIST_RESERVE(solver->uses, sum->size)) {
        stop_for_memory(solver->control);
        return;
    }
    solver->control->steps += 2 + sum->size;
    for (uint32_t i = 0; i < sum->size; i++) {
        Var input = sum_inputs(solver, sum)[i];
        if (cdcl_value(solver, input) == IS_TRUE) sum_trues(solver, sum)[sum->count++] = input;
        if (cdcl_value(solver, input) != IS_UNSET) continue;
        solver->uses.items[solver->uses.count] =
            (CdclUse){index, solver->variables[input].first_use};
        solver->variables[input].first_use = (uint32_t)solver->uses.count++;
    }
}

uint32_t cdcl_explain_sum(const Cdcl *solver, Var output, Var implied, Lit *lits) {
    const CdclVariable *variable = &solver->variables[output];
    const Var *trues = sum_trues(solver, &solver->sums.items[variable->sum]);
    for (uint32_t i = 0; i + 1 < variable->rank; i++) lits[i] = lit_of(trues[i], false);
    lits[variable->rank - 1] =
        implied == output ? lit_of(trues[variable->rank - 1], false) : lit_of(output, true);
    return variable->rank;
}

static bool raise_output(Cdcl *solver, Var output) {
    if (cdcl_value(solver, output) == IS_UNSET)
        cdcl_assign(solver, lit_of(output, true), reason_of(BY_SUM, output));
    if (cdcl_value(solver, output) == IS_TRUE) return true;
    solver->conflict_length = cdcl_explain_sum(solver, output, output, solver->conflict);
    solver->conflict[solver->conflict_length++] = lit_of(output, true);
    return false;
}

bool cdcl_enforce_sum(Cdcl *solver, const CdclSum *sum) {
    if (!sum->count || sum->count > sum->top) return true;
    if (sum->count > 1 && !raise_output(solver, *sum_output(solver, sum, sum->count))) return false;
    if (sum->count == sum->top) return true;
    Var next = *sum_output(solver, sum, sum->count + 1);
    if (cdcl_value(solver, next) != IS_FALSE) return true;
    const Var *inputs = sum_inputs(solver, sum);
    solver->control->steps += 1 + sum->size / 2;
    for (uint32_t i = 0; i < sum->size; i++)
        if (cdcl_value(solver, inputs[i]) == IS_UNSET)
            cdcl_assign(solver, lit_of(inputs[i], false), reason_of(BY_SUM, next));
    return true;
}

bool cdcl_add_output(Cdcl *solver, uint32_t index, Var output) {
    CdclSum *sum = &solver->sums.items[index];
    *sum_output(solver, sum, ++sum->top) = output;
    solver->variables[output].sum = index;
    solver->variables[output].rank = sum->top;
    return sum->count >= sum->top ? raise_output(solver, output) : cdcl_enforce_sum(solver, sum);
}

bool cdcl_count_input(Cdcl *solver, Var input) {
    bool consistent = true;
    /* Backtracking takes the input off every sum, so a conflict must not cut the counting short. */
    for (uint32_t use = solver->variables[input].first_use; use != CDCL_NONE;
         use = solver->uses.items[use].next) {
        CdclSum *sum = &solver->sums.items[solver->uses.items[use].sum];
        sum_trues(solver, sum)[sum->count++] = input;
        solver->control->steps += 2;
        consistent = consistent && cdcl_enforce_sum(solver, sum);
    }
    return consistent;
}
