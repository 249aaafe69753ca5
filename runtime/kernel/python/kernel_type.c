#include "kernel_type.h"

#include "../heap/heap.h"
#include "../program/nearest.h"
#include "../program/price_tags.h"
#include "answer_type.h"

#define SMALL_FIXING 256

typedef struct Pooled {
    _Alignas(CACHE_LINE) Workspace workspace; /* no two threads write to one line */
    Arena arena;
    struct Pooled *next;
} Pooled;

typedef struct {
    PyObject_HEAD Py_buffer tables;
    PyObject *numbers;
    Program program;
    Arena arena;
    unsigned long long arena_bytes; /* what the program and one workspace took */
    unsigned long long price_list_bytes;
    Pooled *idle; /* guarded by the interpreter lock */
} KernelObject;

static void pooled_free(Pooled *pooled) {
    workspace_close(&pooled->workspace);
    heap_arena_free(&pooled->arena);
    lines_free(pooled);
}

static Pooled *borrow(KernelObject *self) {
    Pooled *pooled = self->idle;
    if (pooled) {
        self->idle = pooled->next;
        return pooled;
    }
    if ((pooled = lines_alloc(sizeof *pooled))) {
        *pooled = (Pooled){.arena = heap_arena()};
        if (workspace_open(&pooled->workspace, &self->program, &pooled->arena)) return pooled;
        pooled_free(pooled);
    }
    return (Pooled *)PyErr_NoMemory();
}

static void give_back(KernelObject *self, Pooled *pooled) {
    pooled->next = self->idle;
    self->idle = pooled;
}

static void kernel_free(KernelObject *self) {
    while (self->idle) pooled_free(borrow(self));
    heap_arena_free(&self->arena);
    PyBuffer_Release(&self->tables);
    Py_XDECREF(self->numbers);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *kernel_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    KernelObject *self = (KernelObject *)type->tp_alloc(type, 0);
    PyObject *numbers;
    if (!self) return NULL;
    self->arena = heap_arena();
    if (PyArg_ParseTuple(args, "y*O!", &self->tables, &PyDict_Type, &numbers)) {
        self->numbers = Py_NewRef(numbers);
        const char *fault;
        if (!program_open(&self->program, tables_in(&self->tables, &fault), &self->arena)) {
            if (self->arena.failed && !fault)
                PyErr_NoMemory();
            else
                PyErr_SetString(PyExc_ValueError, fault ? fault : "components");
        } else {
            Pooled *first = borrow(self);
            if (first) self->arena_bytes = self->arena.used + first->arena.used;
            if (first) give_back(self, first);
            self->price_list_bytes =
                sizeof(Word) * PRICE_LIST_WORDS(self->program.word_count, self->program.part_count);
        }
    }
    if (PyErr_Occurred()) Py_CLEAR(self);
    return (PyObject *)self;
}

/* NO_LIT for anything but a plain integer that names one of the first `count` variables. */
static inline Lit literal_from(PyObject *number, uint32_t count) {
    int overflow;
    long value =
        number && PyLong_CheckExact(number) ? PyLong_AsLongAndOverflow(number, &overflow) : 0;
    if (!value || value > (long)count || value < -(long)count || overflow) return NO_LIT;
    return lit_of((Var)labs(value) - 1, value > 0);
}

/* Reads the common forms of a fixing. False leaves the rest, and all errors, to Python. */
static bool read_fixing(KernelObject *self, PyObject *fixing, uint32_t count, Lit *lits) {
    if (PyDict_CheckExact(fixing)) {
        PyObject *key, *value;
        for (Py_ssize_t place = 0; PyDict_Next(fixing, &place, &key, &value); lits++) {
            if (PyUnicode_CheckExact(key)) key = PyDict_GetItem(self->numbers, key);
            if (key && PyDict_CheckExact(key)) { /* a choice, by its values */
                bool plain = PyUnicode_CheckExact(value) || PyLong_CheckExact(value);
                key = plain ? PyDict_GetItem(key, value) : NULL;
                value = Py_True;
            }
            *lits = literal_from(key, count);
            if (*lits == NO_LIT || is_negated(*lits) || !PyBool_Check(value)) return false;
            *lits ^= value == Py_False;
        }
        return true;
    }
    PyObject **items = PySequence_Fast_ITEMS(fixing);
    for (Py_ssize_t i = 0; i < Py_SIZE(fixing); i++)
        if ((lits[i] = literal_from(items[i], count)) == NO_LIT) return false;
    return true;
}

/* Negative for a kind of fixing that `read_fixing` does not take. */
static inline Py_ssize_t fixing_length(PyObject *fixing) {
    if (PyDict_CheckExact(fixing)) return PyDict_GET_SIZE(fixing);
    return PyList_CheckExact(fixing) || PyTuple_CheckExact(fixing) ? Py_SIZE(fixing) : -1;
}

static void inquire(Workspace *workspace, const Instance *instance, const TagRequest *tags,
                    Answer *answer, Control *control) {
    Arena scratch = heap_arena();
    if (!tags)
        solve_nearest(workspace, instance, answer, &scratch, control);
    else if (tags->price_list)
        price_literals(workspace, instance, tags, answer, control);
    else
        price_tags(workspace, instance, answer, tags->prices, &scratch, control);
    heap_arena_free(&scratch);
    if (tags && control->stopped && answer->status == OPTIMAL) answer->status = FEASIBLE;
}

/* Gives an Answer, or None for a fixing that it cannot read. `tags` may be NULL. */
static PyObject *answer_instance(KernelObject *self, PyObject *source, PyObject *fixing,
                                 uint32_t variable_count, Instance instance, const TagRequest *tags,
                                 Call *call) {
    if (fixing_length(fixing) < 0) Py_RETURN_NONE;
    instance.fixing_count = (size_t)fixing_length(fixing);
    Lit small[SMALL_FIXING], *lits = small;
    if (instance.fixing_count > SMALL_FIXING && !(lits = PyMem_New(Lit, instance.fixing_count)))
        return PyErr_NoMemory();
    instance.fixing = lits;
    bool readable = read_fixing(self, fixing, variable_count, lits);
    PyTypeObject *type = answer_type;
    AnswerObject *result =
        readable ? (AnswerObject *)type->tp_alloc(type, self->program.word_count) : NULL;
    Pooled *pooled = result ? borrow(self) : NULL;
    if (pooled) {
        Answer answer = {.values = result->words};
        if (tags || instance.wish_count) {
            inquire(&pooled->workspace, &instance, tags, &answer, &call->control);
        } else {
            driver_solve(&pooled->workspace, &instance, &answer, &call->control);
        }
        bool finished = call_end(call);
        give_back(self, pooled);
        result->source = Py_NewRef(source);
        result->status = (int)answer.status;
        result->cost = answer.cost;
        result->bound = answer.bound;
        result->steps = call->control.steps;
        result->nodes = call->control.nodes;
        if (!finished) Py_CLEAR(result);
    } else {
        Py_CLEAR(result);
    }
    if (lits != small) PyMem_Free(lits);
    return readable ? (PyObject *)result : Py_NewRef(Py_None);
}

static bool all_below(const uint32_t *items, size_t count, uint32_t limit) {
    for (size_t i = 0; i < count; i++)
        if (items[i] >= limit) return false;
    return true;
}

static PyObject *kernel_solve_plain(KernelObject *self, PyObject *const *args, Py_ssize_t count) {
    Instance instance = {0};
    if (count == 3 && PyBytes_CheckExact(args[2])) {
        instance.removed = (const void *)PyBytes_AS_STRING(args[2]);
        instance.removed_count = (size_t)Py_SIZE(args[2]) / 4;
        if (!all_below(instance.removed, instance.removed_count, self->program.switch_count))
            Py_RETURN_NONE;
    } else if (count != 2) {
        return PyErr_Format(PyExc_TypeError, "takes a source, a fixing and perhaps removals");
    }
    Call call;
    call_begin(&call, UINT64_MAX, -1, Py_None);
    return answer_instance(self, args[0], args[1], self->program.user_variable_count, instance,
                           NULL, &call);
}

static PyObject *kernel_solve(KernelObject *self, PyObject *args) {
    const Program *program = &self->program;
    PyObject *source, *fixing, *ask, *result = NULL;
    Py_buffer removed, repriced, surcharges, prices, price_list = {0}, literals = {0};
    int only_possible = false;
    long long multiplier;
    unsigned long long step_limit;
    double seconds;
    if (!PyArg_ParseTuple(args, "OOy*Ly*y*KdOw*|y*w*p", &source, &fixing, &removed, &multiplier,
                          &repriced, &surcharges, &step_limit, &seconds, &ask, &prices, &literals,
                          &price_list, &only_possible))
        return NULL;
    Instance instance = {.removed = removed.buf,
                         .removed_count = (size_t)removed.len / 4,
                         .multiplier = multiplier,
                         .repriced = repriced.buf,
                         .surcharges = surcharges.buf,
                         .repriced_count = (size_t)repriced.len / 4};
    size_t count = (size_t)literals.len / 4;
    TagRequest tags = {price_list.len ? price_list.buf : NULL, literals.buf, count, prices.buf,
                       only_possible};
    bool priced = prices.len || price_list.len;
    if (!priced) instance.wishes = literals.buf, instance.wish_count = count;
    size_t price_count = tags.price_list ? count : (size_t)2 * program->variable_count;
    if (all_below(instance.removed, instance.removed_count, program->switch_count) &&
        all_below(literals.buf, count, 2 * program->user_variable_count) &&
        (!price_list.len || (size_t)price_list.len == self->price_list_bytes) &&
        all_below(instance.repriced, instance.repriced_count, program->variable_count) &&
        surcharges.len == 2 * repriced.len && multiplier > 0 &&
        (!priced || (size_t)prices.len == sizeof(Cost) * price_count)) {
        Call call;
        call_begin(&call, step_limit, seconds, ask);
        result = answer_instance(self, source, fixing, program->variable_count, instance,
                                 priced ? &tags : NULL, &call);
    } else {
        PyErr_SetString(PyExc_ValueError, "the instance does not fit the program");
    }
    PyBuffer_Release(&removed);
    PyBuffer_Release(&repriced);
    PyBuffer_Release(&surcharges);
    PyBuffer_Release(&prices);
    PyBuffer_Release(&literals);
    PyBuffer_Release(&price_list);
    return result;
}

static PyObject *kernel_decode(KernelObject *self, PyObject *args) {
    AnswerObject *answer;
    unsigned int first, end;
    int with_false;
    if (!PyArg_ParseTuple(args, "O!IIp", answer_type, &answer, &first, &end, &with_false))
        return NULL;
    if (Py_SIZE(answer) != self->program.word_count || end > self->program.variable_count)
        return PyErr_Format(PyExc_ValueError, "the answer does not fit the program");
    PyObject *list = PyList_New(0);
    for (Var var = first; list && var < end; var++) {
        bool value = holds_in(answer->words, self->program.places[var]);
        if (!value && !with_false) continue;
        PyObject *item = PyLong_FromLong(value ? (long)var + 1 : -(long)var - 1);
        if (!item || PyList_Append(list, item) < 0) Py_CLEAR(list);
        Py_XDECREF(item);
    }
    return list;
}

/* ---- Batches ---- */

static PyObject *kernel_encode(KernelObject *self, PyObject *fixing) {
    Py_ssize_t length = fixing_length(fixing);
    if (length < 0) Py_RETURN_NONE;
    PyObject *row = PyBytes_FromStringAndSize(NULL, 4 * length);
    if (!row) return NULL;
    Lit *lits = (void *)PyBytes_AS_STRING(row);
    if (!read_fixing(self, fixing, self->program.user_variable_count, lits)) {
        Py_DECREF(row);
        Py_RETURN_NONE;
    }
    for (Lit *lit = lits; lit < lits + length; lit++)
        *lit = is_negated(*lit) ? ~var_of(*lit) : var_of(*lit) + 1;
    return row;
}

static bool watch_batch(void *caller, size_t finished) {
    Call *call = caller;
    take_lock(call);
    if (PyErr_CheckSignals() == 0 && call->ask != Py_None)
        Py_XDECREF(PyObject_CallFunction(call->ask, "n", (Py_ssize_t)finished));
    call->raised = PyErr_Occurred();
    call->released = PyEval_SaveThread();
    return call->raised;
}

/* A workspace is the first member of its Pooled. */
static BatchEnd solve_in_workspaces(KernelObject *self, const Batch *batch, BatchRun run,
                                    void *records, Arena *scratch) {
    Workspace **workspaces = TAKE(scratch, Workspace *, run.jobs);
    uint32_t borrowed = 0;
    while (workspaces && borrowed < run.jobs && (workspaces[borrowed] = (Workspace *)borrow(self)))
        borrowed++;
    BatchEnd end = BATCH_OUT_OF_MEMORY;
    if (borrowed == run.jobs) {
        Call *call = run.caller;
        run.workspaces = workspaces;
        call->released = PyEval_SaveThread();
        end = batch_solve(batch, &run, records);
        take_lock(call);
    }
    while (borrowed) give_back(self, (Pooled *)workspaces[--borrowed]);
    return end;
}

static PyObject *kernel_solve_batch(KernelObject *self, PyObject *args) {
    Py_buffer literals, input, records;
    Call call = {0};
    BatchRun run = {.watch = watch_batch, .caller = &call};
    if (!PyArg_ParseTuple(args, "y*y*w*IdO", &literals, &input, &records, &run.jobs, &run.seconds,
                          &call.ask))
        return NULL;
    const char *fault;
    Arena scratch = heap_arena();
    Batch batch;
    BatchEnd end = BATCH_OUT_OF_MEMORY;
    if (batch_open(&batch, &self->program, literals.buf, (size_t)literals.len / 4,
                   tables_in(&input, &fault), &scratch) &&
        run.jobs && (size_t)records.len / record_bytes(&self->program) == batch.count)
        end = solve_in_workspaces(self, &batch, run, records.buf, &scratch);
    else if (!scratch.failed)
        PyErr_SetString(PyExc_ValueError, "the batch does not fit the program");
    heap_arena_free(&scratch);
    PyBuffer_Release(&literals);
    PyBuffer_Release(&input);
    PyBuffer_Release(&records);
    if (PyErr_Occurred()) return NULL;
    return end == BATCH_OUT_OF_MEMORY ? PyErr_NoMemory() : PyBool_FromLong(end == BATCH_DONE);
}

static PyObject *kernel_answers(KernelObject *self, PyObject *args) {
    Py_buffer records;
    PyObject *sources;
    if (!PyArg_ParseTuple(args, "y*O!", &records, &PyTuple_Type, &sources)) return NULL;
    size_t bytes = record_bytes(&self->program);
    PyObject *list = (size_t)records.len / bytes < (size_t)Py_SIZE(sources)
                         ? PyErr_Format(PyExc_ValueError, "too few records")
                         : PyList_New(Py_SIZE(sources));
    for (Py_ssize_t i = 0; list && i < Py_SIZE(sources); i++) {
        const Record *record = (const void *)((char *)records.buf + (size_t)i * bytes);
        PyObject *answer = answer_of(answer_type, PyTuple_GET_ITEM(sources, i), record,
                                     record->values, self->program.word_count);
        if (answer)
            PyList_SET_ITEM(list, i, answer);
        else
            Py_CLEAR(list);
    }
    PyBuffer_Release(&records);
    return list;
}

#define PROGRAM_FIELD(name, type)                                                                  \
    {#name, type, offsetof(KernelObject, program.name), READONLY, NULL}

PyTypeObject KernelType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "mincc.runtime._kernel.Kernel",
    .tp_basicsize = sizeof(KernelObject),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = kernel_new,
    .tp_dealloc = (destructor)kernel_free,
    .tp_methods = (PyMethodDef[]){METHOD("solve_plain", kernel_solve_plain, METH_FASTCALL),
                                  METHOD("solve", kernel_solve, METH_VARARGS),
                                  METHOD("decode", kernel_decode, METH_VARARGS),
                                  METHOD("encode", kernel_encode, METH_O),
                                  METHOD("solve_batch", kernel_solve_batch, METH_VARARGS),
                                  METHOD("answers", kernel_answers, METH_VARARGS),
                                  {0}},
    .tp_members = (PyMemberDef[]){PROGRAM_FIELD(variable_count, T_UINT),
                                  PROGRAM_FIELD(user_variable_count, T_UINT),
                                  PROGRAM_FIELD(switch_count, T_UINT),
                                  PROGRAM_FIELD(word_count, T_UINT),
                                  PROGRAM_FIELD(magnitude, T_LONGLONG),
                                  PROGRAM_FIELD(offset, T_LONGLONG),
                                  {"arena_bytes", T_ULONGLONG, offsetof(KernelObject, arena_bytes),
                                   READONLY, NULL},
                                  {"price_list_bytes", T_ULONGLONG,
                                   offsetof(KernelObject, price_list_bytes), READONLY, NULL},
                                  {0}},
};
