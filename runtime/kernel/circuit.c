#include "circuit.h"

const Engine CIRCUIT_ENGINE = {.name = "circuit"};
