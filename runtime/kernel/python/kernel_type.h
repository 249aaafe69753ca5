/* The Python type of an open program, with its idle workspaces. */
#ifndef MINCC_KERNEL_TYPE_H
#define MINCC_KERNEL_TYPE_H

#include "call.h"

extern PyTypeObject KernelType;

#endif
