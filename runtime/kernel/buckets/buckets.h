/* The engine for dense tables over a tree decomposition: bucket elimination, and where buckets were
 * too wide, AND/OR branch and bound under their messages (Marinescu and Dechter).
 * It allocates nothing during a solve. */
#ifndef MINCC_BUCKETS_H
#define MINCC_BUCKETS_H

#include "../program/engine.h"

extern const Engine BUCKETS_ENGINE;

#endif
