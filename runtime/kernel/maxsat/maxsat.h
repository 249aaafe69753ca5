/* The search engine: clause learning, with cores from below and solution-improving search from
 * above. */
#ifndef MINCC_MAXSAT_H
#define MINCC_MAXSAT_H

#include "../program/engine.h"

extern const Engine MAXSAT_ENGINE;

#endif
