/* The Python type of a result, which runtime/result.py completes. */
#ifndef MINCC_ANSWER_TYPE_H
#define MINCC_ANSWER_TYPE_H

#include "call.h"

typedef struct {
    PyObject_VAR_HEAD PyObject *source;
    int status;
    long long cost, bound;
    unsigned long long steps, nodes;
    Word words[];
} AnswerObject;

extern PyType_Spec answer_spec;
extern PyTypeObject *answer_type;

PyObject *answer_of(PyTypeObject *type, PyObject *source, const Record *record, const void *words,
                    Py_ssize_t word_count);

#endif
