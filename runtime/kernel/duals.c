#include "duals.h"

const Engine DUALS_ENGINE = {.name = "duals"};
