/* Cardinality constraints that are propagated by counting, in place of an encoding.
 *
 * The output of rank k is true if k inputs are. It may also be true without them. */
#ifndef MINCC_CARDINALITY_H
#define MINCC_CARDINALITY_H

#include "cdcl.h"

static inline Var *card_inputs(const Cdcl *solver, const CdclCardinality *card) {
    return solver->card_items.items + card->start;
}
static inline Var *card_trues(const Cdcl *solver, const CdclCardinality *card) {
    return card_inputs(solver, card) + card->size;
}
static inline Var *card_output(const Cdcl *solver, const CdclCardinality *card, uint32_t rank) {
    return card_trues(solver, card) + card->size + rank - 1;
}

/* Records a cardinality constraint of distinct variables, which does nothing yet. False means no
 * memory. */
bool cdcl_new_cardinality(Cdcl *solver, const Var *inputs, uint32_t size, Cost weight);
/* At level 0, with nothing to propagate: starts counting. */
void cdcl_attach_cardinality(Cdcl *solver, uint32_t index);
/* At level 0: makes `output` the next output of an attached cardinality constraint. False means a
 * conflict. */
bool cdcl_add_output(Cdcl *solver, uint32_t index, Var output);

/* Call these when an input has become true, or an output false. False means a conflict. */
bool cdcl_count_input(Cdcl *solver, Var input);
bool cdcl_enforce_cardinality(Cdcl *solver, const CdclCardinality *card);

/* Writes the false literals that made `output`'s cardinality constraint assign `implied`, and gives
 * their number. */
uint32_t cdcl_explain_cardinality(const Cdcl *solver, Var output, Var implied, Lit *lits);

#endif
