/* Takes back the levels above `level`, and saves their phases. */
#ifndef MINCC_BACKTRACK_H
#define MINCC_BACKTRACK_H

#include "cdcl.h"

void cdcl_backtrack(Cdcl *solver, uint32_t level);

#endif
