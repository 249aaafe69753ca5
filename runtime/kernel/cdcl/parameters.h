/* The tuned constants. They change how long a solve takes, never its cost. */
#ifndef MINCC_CDCL_PARAMETERS_H
#define MINCC_CDCL_PARAMETERS_H

#define DECAY 0.95               /* of activities; MiniSat's value */
#define KEPT_GLUE 2              /* such clauses are never deleted, as in Glucose */
#define RESTART_CONFLICTS 100    /* the unit of Luby's sequence, as in MiniSat */
#define REDUCTION_CONFLICTS 1000 /* solves are short, so deletion starts early */
#define REDUCTION_GROWTH 100     /* a long solve keeps ever more clauses */

#endif
