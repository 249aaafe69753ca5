/* Core minimisation. A needless member spoils every core that is later built on the sum. */
#ifndef MINCC_CORE_MINIMISATION_H
#define MINCC_CORE_MINIMISATION_H

#include "bounds.h"

/* Takes a sum that is neither stated nor attached yet, and tries its core without each member in
 * turn, the lightest first. Those that it can spare get their weight back. */
void search_shrink_core(Search *search, CdclSum *sum);

#endif
