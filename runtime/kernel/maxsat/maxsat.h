/* The search engine: clause learning, with cores from below and descent from above. */
#ifndef MINCC_MAXSAT_H
#define MINCC_MAXSAT_H

#include "../program/engine.h"

extern const Engine SEARCH_ENGINE;

#endif
