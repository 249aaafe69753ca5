/* Takes a component's tables for the search engine, with no lazy steps and no hardening, and looks
 * for cores under no fixing. Gives both bounds, the best solution and the objective as it is left.
 */
#ifndef MINCC_REFORMULATE_H
#define MINCC_REFORMULATE_H

#include "routine.h"

Routine reformulate;

#endif
