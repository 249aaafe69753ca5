/* The engines of the extension module. An emitted solver lists only those that it uses. */
#include "engine.h"

const Engine *const ENGINES[] = {NULL};
