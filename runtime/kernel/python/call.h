/* A call from Python into the kernel: limits, signals and the interpreter lock. */
#ifndef MINCC_CALL_H
#define MINCC_CALL_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <structmember.h>

#include "batch.h"

#define METHOD(name, function, flags) {name, (PyCFunction)(void (*)(void))function, flags, NULL}

typedef struct {
    Control control;
    PyThreadState *released; /* set while the lock is given up; short solves never do */
    double deadline, next_signal_check;
    PyObject *ask;
    bool raised;
} Call;

extern PyObject *stop_request; /* an exception class: a signal handler raises it to end a solve */

void call_begin(Call *call, uint64_t step_limit, double seconds, PyObject *ask);
void take_lock(Call *call);
/* False with an exception set. */
bool call_end(Call *call);
Tables tables_in(const Py_buffer *buffer, const char **fault);

#endif
