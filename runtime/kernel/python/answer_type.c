#include "answer_type.h"

PyTypeObject *answer_type;

PyObject *answer_of(PyTypeObject *type, PyObject *source, const Record *record, const void *words,
                    Py_ssize_t word_count) {
    AnswerObject *self = (AnswerObject *)type->tp_alloc(type, word_count);
    if (!self) return NULL;
    self->source = Py_NewRef(source);
    self->status = (int)record->status;
    self->cost = record->cost;
    self->bound = record->bound;
    self->steps = record->steps;
    self->nodes = record->nodes;
    memcpy(self->words, words, (size_t)word_count * sizeof(Word));
    return (PyObject *)self;
}

static PyObject *answer_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    PyObject *source;
    Record record;
    const char *words;
    Py_ssize_t bytes;
    if (!PyArg_ParseTuple(args, "OLLLKKy#", &source, &record.status, &record.cost, &record.bound,
                          &record.steps, &record.nodes, &words, &bytes))
        return NULL;
    return answer_of(type, source, &record, words, bytes / 8);
}

static void answer_free(AnswerObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    Py_XDECREF(self->source);
    type->tp_free(self);
    Py_DECREF(type);
}

static PyObject *answer_words(AnswerObject *self, void *Py_UNUSED(closure)) {
    return PyBytes_FromStringAndSize((const char *)self->words, 8 * Py_SIZE(self));
}

/* Python keeps functions in its slots as data pointers, which ISO C does not allow for. */
#define SLOT(name, function) {name, (void *)(uintptr_t)function}

PyType_Spec answer_spec = {
    .name = "mincc.runtime.result.Result",
    .basicsize = sizeof(AnswerObject),
    .itemsize = sizeof(Word),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .slots =
        (PyType_Slot[]){
            SLOT(Py_tp_new, answer_new),
            SLOT(Py_tp_dealloc, answer_free),
            {Py_tp_members,
             (PyMemberDef[]){{"_source", T_OBJECT, offsetof(AnswerObject, source), READONLY, NULL},
                             {"_status", T_INT, offsetof(AnswerObject, status), READONLY, NULL},
                             {"_cost", T_LONGLONG, offsetof(AnswerObject, cost), READONLY, NULL},
                             {"_bound", T_LONGLONG, offsetof(AnswerObject, bound), READONLY, NULL},
                             {"_steps", T_ULONGLONG, offsetof(AnswerObject, steps), READONLY, NULL},
                             {"_nodes", T_ULONGLONG, offsetof(AnswerObject, nodes), READONLY, NULL},
                             {0}}},
            {Py_tp_getset,
             (PyGetSetDef[]){{"_words", (getter)answer_words, NULL, NULL, NULL}, {0}}},
            {0}},
};
