#include "blocks.h"

const Engine BLOCKS_ENGINE = {.name = "blocks"};
