/* The tuned constants. They change how long a solve takes, never its cost. */
#ifndef MINCC_LP_PARAMETERS_H
#define MINCC_LP_PARAMETERS_H

#define LEAST_PIVOT 1e-7        /* a smaller one spoils the inverse */
#define NEGLIGIBLE 1e-11        /* dropping such entries keeps the inverse sparse */
#define FRACTION_TOLERANCE 1e-6 /* nearer to a bound is rounding error */
#define REFACTOR_AGE 1000       /* pivots, after which errors have built up */
#define REPAIR_PERIOD 4         /* nodes between repairs, which cost about a node each */
#define VALUE_TOLERANCE 1e-7    /* below it, pivots would chase rounding errors */
#define COST_TOLERANCE 1e-9     /* the slack of Harris's ratio test */
#define ROW_EDGE_FACTOR 2.5     /* measured on set covering: from 2 to 3 does equally well */
#define MAX_PASSES 8            /* a repair that needs more is going round in circles */
#define MAX_VISITS 20000000     /* a repair cannot be stopped, so it gives up */
#define ROOT_STEPS 8000000      /* for opening: an unfinished root only makes solves slower */

#endif
