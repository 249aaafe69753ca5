/* The tuned constants. They change how long a solve takes, never its cost. */
#ifndef MINCC_ENUMERATE_PARAMETERS_H
#define MINCC_ENUMERATE_PARAMETERS_H

#define MAX_SEPARATOR 6    /* a block is solved for each value of its separator */
#define HARDENING_ROUNDS 2 /* fixing by the bound, at one node: each adds to the step bound */

#endif
