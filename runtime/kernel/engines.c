/* The engines of the extension module. An emitted solver lists only those that it uses. */
#include "blocks.h"
#include "circuit.h"
#include "duals.h"
#include "enumerate.h"
#include "search.h"

const Engine *const ENGINES[] = {
    &BLOCKS_ENGINE, &CIRCUIT_ENGINE, &DUALS_ENGINE, &ENUMERATE_ENGINE, &SEARCH_ENGINE, NULL,
};
