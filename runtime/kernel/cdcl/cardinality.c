#include "cardinality.h"

#include <string.h>

bool cdcl_new_cardinality(Cdcl *solver, const Var *inputs, uint32_t size, Cost weight) {
    size_t start = solver->card_items.count, items = 3 * (size_t)size;
    if (start + items > CDCL_MAX_INDEX || !LIST_RESERVE(solver->card_items, items) ||
        !LIST_PUSH(solver->cards,
                   (CdclCardinality){
                       .start = (uint32_t)start, .size = size, .top = 1, .weight = weight})) {
        stop_for_memory(solver->control);
        return false;
    }
    memcpy(solver->card_items.items + start, inputs, size * sizeof *inputs);
    solver->card_items.count += items;
    return true;
}

void cdcl_attach_cardinality(Cdcl *solver, uint32_t index) {
    CdclCardinality *card = &solver->cards.items[index];
    card->attached = true;
    if (!LIST_RESERVE(solver->uses, card->size)) {
        stop_for_memory(solver->control);
        return;
    }
    solver->control->steps += 2 + card->size;
    for (uint32_t i = 0; i < card->size; i++) {
        Var input = card_inputs(solver, card)[i];
        if (cdcl_value(solver, input) == IS_TRUE) card_trues(solver, card)[card->count++] = input;
        if (cdcl_value(solver, input) != IS_UNSET) continue;
        solver->uses.items[solver->uses.count] =
            (CdclUse){index, solver->variables[input].first_use};
        solver->variables[input].first_use = (uint32_t)solver->uses.count++;
    }
}

uint32_t cdcl_explain_cardinality(const Cdcl *solver, Var output, Var implied, Lit *lits) {
    const CdclVariable *variable = &solver->variables[output];
    const Var *trues = card_trues(solver, &solver->cards.items[variable->card]);
    for (uint32_t i = 0; i + 1 < variable->rank; i++) lits[i] = lit_of(trues[i], false);
    lits[variable->rank - 1] =
        implied == output ? lit_of(trues[variable->rank - 1], false) : lit_of(output, true);
    return variable->rank;
}

static bool raise_output(Cdcl *solver, Var output) {
    if (cdcl_value(solver, output) == IS_UNSET)
        cdcl_assign(solver, lit_of(output, true), reason_of(BY_CARDINALITY, output));
    if (cdcl_value(solver, output) == IS_TRUE) return true;
    solver->conflict_length = cdcl_explain_cardinality(solver, output, output, solver->conflict);
    solver->conflict[solver->conflict_length++] = lit_of(output, true);
    return false;
}

bool cdcl_enforce_cardinality(Cdcl *solver, const CdclCardinality *card) {
    if (!card->count || card->count > card->top) return true;
    if (card->count > 1 && !raise_output(solver, *card_output(solver, card, card->count)))
        return false;
    if (card->count == card->top) return true;
    Var next = *card_output(solver, card, card->count + 1);
    if (cdcl_value(solver, next) != IS_FALSE) return true;
    const Var *inputs = card_inputs(solver, card);
    solver->control->steps += 1 + card->size / 2;
    for (uint32_t i = 0; i < card->size; i++)
        if (cdcl_value(solver, inputs[i]) == IS_UNSET)
            cdcl_assign(solver, lit_of(inputs[i], false), reason_of(BY_CARDINALITY, next));
    return true;
}

bool cdcl_add_output(Cdcl *solver, uint32_t index, Var output) {
    CdclCardinality *card = &solver->cards.items[index];
    *card_output(solver, card, ++card->top) = output;
    solver->variables[output].card = index;
    solver->variables[output].rank = card->top;
    return card->count >= card->top ? raise_output(solver, output)
                                    : cdcl_enforce_cardinality(solver, card);
}

bool cdcl_count_input(Cdcl *solver, Var input) {
    bool consistent = true;
    /* Backtracking takes the input off every cardinality constraint, so a conflict must not cut the
     * counting short. */
    for (uint32_t use = solver->variables[input].first_use; use != CDCL_NONE;
         use = solver->uses.items[use].next) {
        CdclCardinality *card = &solver->cards.items[solver->uses.items[use].card];
        card_trues(solver, card)[card->count++] = input;
        solver->control->steps += 2;
        consistent = consistent && cdcl_enforce_cardinality(solver, card);
    }
    return consistent;
}
