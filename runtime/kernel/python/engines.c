/* The engines of the extension module. An emitted solver lists only those that it uses. */
#include "../buckets/buckets.h"
#include "../circuit/circuit.h"
#include "../enumerate/blocks.h"
#include "../enumerate/enumerate.h"
#include "../lp/lp.h"
#include "../maxsat/maxsat.h"
#include "../portfolio/portfolio.h"

const Engine *const ENGINES[] = {
    &BLOCKS_ENGINE,    &BUCKETS_ENGINE, &CIRCUIT_ENGINE,   &LP_ENGINE,
    &ENUMERATE_ENGINE, &MAXSAT_ENGINE,  &PORTFOLIO_ENGINE, NULL,
};
