#include "call.h"

#define SIGNAL_SECONDS 0.02

void take_lock(Call *call) {
    if (call->released) PyEval_RestoreThread(call->released);
    call->released = NULL;
}

static bool poll_python(void *caller) {
    Call *call = caller;
    double time = seconds_now();
    if (time >= call->next_signal_check && !call->raised) {
        take_lock(call);
        call->raised = PyErr_CheckSignals() < 0;
        call->next_signal_check = time + SIGNAL_SECONDS;
    }
    if (!call->released) call->released = PyEval_SaveThread();
    return call->raised || (call->deadline && time >= call->deadline);
}

static bool ask_python(void *caller, const int32_t *question, size_t length, int64_t *reply) {
    Call *call = caller;
    take_lock(call);
    PyObject *list = call->raised ? NULL : PyList_New((Py_ssize_t)length);
    for (size_t i = 0; list && i < length; i++) {
        PyObject *item = PyLong_FromLong(question[i]);
        if (item)
            PyList_SET_ITEM(list, i, item);
        else
            Py_CLEAR(list);
    }
    PyObject *answer = list ? PyObject_CallOneArg(call->ask, list) : NULL;
    if (answer) *reply = PyLong_AsLongLong(answer);
    Py_XDECREF(list);
    Py_XDECREF(answer);
    call->raised = PyErr_Occurred();
    call->control.next_poll = 0; /* Python is slow, so steps no longer measure the time */
    return !call->raised;
}

void call_begin(Call *call, uint64_t step_limit, double seconds, PyObject *ask) {
    *call = (Call){.control = control_with_limit(step_limit), .ask = ask};
    call->control.poll = poll_python;
    call->control.ask = ask == Py_None ? NULL : ask_python;
    call->control.caller = call;
    if (seconds >= 0) call->deadline = seconds_now() + seconds;
}

PyObject *stop_request;

bool call_end(Call *call) {
    take_lock(call);
    if (call->raised) {
        if (!PyErr_ExceptionMatches(stop_request)) return false;
        PyErr_Clear();
    }
    return !call->control.out_of_memory || PyErr_NoMemory();
}

Tables tables_in(const Py_buffer *buffer, const char **fault) {
    *fault = (uintptr_t)buffer->buf % 8 && buffer->len ? "alignment" : NULL;
    return (Tables){buffer->buf, *fault ? 0 : (size_t)buffer->len, fault};
}
