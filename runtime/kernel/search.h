/* The search engine: clause learning, with cores from below and descent from above. */
#ifndef MINCC_SEARCH_H
#define MINCC_SEARCH_H

#include "engine.h"

extern const Engine SEARCH_ENGINE;

#endif
