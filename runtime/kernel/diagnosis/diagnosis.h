/* Diagnosis by simulation: the cheapest gates to break so that a netlist shows what was observed.
 *
 * Tracing back from a wrong observed signal gives a core. The search branches on the smallest,
 * simulates 64 branches at once, bounds by disjoint cores, and deepens its limit on the cost step
 * by step. */
#ifndef MINCC_DIAGNOSIS_H
#define MINCC_DIAGNOSIS_H

#include "simulation.h"

/* Whether the query keeps the compiled costs, fixes every source, and beyond them only observed
 * signals. */
bool faults_can_answer(const Faults *faults, const Query *query);

/* OPTIMAL; or FEASIBLE, once the control's steps reach `deadline` or the search gets too deep. */
void faults_solve(Faults *faults, const Query *query, Answer *answer, uint64_t deadline,
                  Control *control);

#endif
