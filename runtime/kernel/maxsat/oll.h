/* Raising the lower bound by cores: OLL (Andres and others; Morgado, Dodaro and Marques-Silva).
 *
 * One round of propagation yields many cores, whose cardinality constraints wait until no more are
 * found (Berg and Jarvisalo). Without hardening, all that it derives holds for every solution under
 * the fixing. */
#ifndef MINCC_OLL_H
#define MINCC_OLL_H

#include "bounds.h"

/* Works until the search is closed or stopped, or the control's steps reach `deadline`.
 * Only if `careful` does it use strata and minimise cores. */
void search_by_cores(Search *search, bool careful, uint64_t deadline);

#endif
