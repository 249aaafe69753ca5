/* The search engine: clause learning, with cores from below and solution-improving search from
 * above. */
#ifndef MINCC_MAXSAT_H
#define MINCC_MAXSAT_H

#include "../diagnosis/diagnosis.h"
#include "bounds.h"

typedef struct {
    const MaxsatPlan *plan;
    Search search;
    Guide *guide;
    Faults *faults;
    Lit *fixing;         /* with the literals of the case in hand */
    CdclAdviser adviser; /* training listens through it */
} MaxsatState;

extern const Engine MAXSAT_ENGINE;

#endif
