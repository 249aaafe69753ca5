/* The tuned constants. They change how long a solve takes, never its cost. */
#ifndef MINCC_LP_PARAMETERS_H
#define MINCC_LP_PARAMETERS_H

#define LEAST_PIVOT 1e-7        /* a smaller one spoils the factors */
#define PIVOT_SHARE 0.1         /* of the largest in its column: the price of a sparser pivot */
#define NEGLIGIBLE 1e-11        /* dropping such entries keeps the factors sparse */
#define FRACTION_TOLERANCE 1e-6 /* nearer to a bound is rounding error */
#define VALUE_TOLERANCE 1e-7    /* below it, pivots would chase rounding errors */
#define COST_TOLERANCE 1e-9     /* the slack of Harris's ratio test */
#define UPDATE_GROWTH 2     /* once the updates are this many times the factors, factoring pays */
#define MAX_PASSES 8        /* a repair that needs more is going round in circles */
#define MAX_VISITS 20000000 /* a repair cannot be stopped, so it gives up */
#define ROOT_STEPS 20000000 /* for a new workspace: an unfinished root only makes solves slower */
#define PROBED_VARIABLES 8  /* at one node; later ones seldom win */
#define PROBE_PIVOTS 25     /* the first pivots show most of a branch's rise */
#define ASPIRATIONS 8       /* after so many misses, the instance is unlike the samples */
#define KEPT_CONFLICTS 2000 /* between two deletions of learned clauses */

#endif
