#include "search.h"

const Engine SEARCH_ENGINE = {.name = "search"};
