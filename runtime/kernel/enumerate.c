#include "enumerate.h"

const Engine ENUMERATE_ENGINE = {.name = "enumerate"};
