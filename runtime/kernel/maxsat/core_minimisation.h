/* Core minimisation. A needless member spoils every core that is later built on the cardinality
 * constraint. */
#ifndef MINCC_CORE_MINIMISATION_H
#define MINCC_CORE_MINIMISATION_H

#include "bounds.h"

/* Takes a cardinality constraint that is neither stated nor attached yet, and tries its core
 * without each member in turn, the lightest first. Those that it can spare get their weight back.
 */
void search_minimise_core(Search *search, CdclCardinality *card);

#endif
