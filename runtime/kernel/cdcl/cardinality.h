/* Sums: cardinality constraints that are propagated by counting, in place of an encoding.
 *
 * The output of rank k is true if k inputs are. It may also be true without them. */
#ifndef MINCC_CARDINALITY_H
#define MINCC_CARDINALITY_H

#include "cdcl.h"

static inline Var *sum_inputs(const Cdcl *solver, const CdclSum *sum) {
    return solver->sum_items.items + sum->start;
}
static inline Var *sum_trues(const Cdcl *solver, const CdclSum *sum) {
    return sum_inputs(solver, sum) + sum->size;
}
static inline Var *sum_output(const Cdcl *solver, const CdclSum *sum, uint32_t rank) {
    return sum_trues(solver, sum) + sum->size + rank - 1;
}

/* Records a sum of distinct variables, which does nothing yet. False means no memory. */
bool cdcl_new_sum(Cdcl *solver, const Var *inputs, uint32_t size, Cost weight);
/* At level 0, with nothing to propagate: starts counting. */
void cdcl_attach_sum(Cdcl *solver, uint32_t index);
/* At level 0: makes `output` the next output of an attached sum. False means a conflict. */
bool cdcl_add_output(Cdcl *solver, uint32_t index, Var output);

/* Call these when an input has become true, or an output false. False means a conflict. */
bool cdcl_count_input(Cdcl *solver, Var input);
bool cdcl_enforce_sum(Cdcl *solver, const CdclSum *sum);

/* Writes the false literals that made `output`'s sum assign `implied`, and gives their number. */
uint32_t cdcl_explain_sum(const Cdcl *solver, Var output, Var implied, Lit *lits);

#endif
