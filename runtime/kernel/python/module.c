/* The extension module: the only file that knows Python. _kernel.pyi describes what it offers. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <structmember.h>

#include "../compile/routine.h"
#include "../program/price_tags.h"
#include "batch.h"

#define SIGNAL_SECONDS 0.02
#define SMALL_FIXING 256

/* ---- A call into the kernel: limits, signals and the interpreter lock ---- */

typedef struct {
    Control control;
    PyThreadState *released; /* set while the lock is given up; short solves never do */
    double deadline, next_signal_check;
    PyObject *ask;
    bool raised;
} Call;

static void take_lock(Call *call) {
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

static void call_begin(Call *call, uint64_t step_limit, double seconds, PyObject *ask) {
    *call = (Call){.control = control_with_limit(step_limit), .ask = ask};
    call->control.poll = poll_python;
    call->control.ask = ask == Py_None ? NULL : ask_python;
    call->control.caller = call;
    if (seconds >= 0) call->deadline = seconds_now() + seconds;
}

static PyObject *stop_request; /* an exception class: a signal handler raises it to end a solve */

/* False with an exception set. */
static bool call_end(Call *call) {
    take_lock(call);
    if (call->raised) {
        if (!PyErr_ExceptionMatches(stop_request)) return false;
        PyErr_Clear();
    }
    return !call->control.out_of_memory || PyErr_NoMemory();
}

/* ---- Answer ---- */

typedef struct {
    PyObject_VAR_HEAD PyObject *source;
    int status;
    long long cost, bound;
    unsigned long long steps, nodes;
    Word words[];
} AnswerObject;

static PyObject *answer_of(PyTypeObject *type, PyObject *source, const Record *record,
                           const void *words, Py_ssize_t word_count) {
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
    Py_XDECREF(self->source);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *answer_words(AnswerObject *self, void *Py_UNUSED(closure)) {
    return PyBytes_FromStringAndSize((const char *)self->words, 8 * Py_SIZE(self));
}

static PyTypeObject AnswerType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "mincc.runtime._kernel.Answer",
    .tp_basicsize = sizeof(AnswerObject),
    .tp_itemsize = sizeof(Word),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .tp_new = answer_new,
    .tp_dealloc = (destructor)answer_free,
    .tp_members =
        (PyMemberDef[]){{"_source", T_OBJECT, offsetof(AnswerObject, source), READONLY, NULL},
                        {"_status", T_INT, offsetof(AnswerObject, status), READONLY, NULL},
                        {"_cost", T_LONGLONG, offsetof(AnswerObject, cost), READONLY, NULL},
                        {"_bound", T_LONGLONG, offsetof(AnswerObject, bound), READONLY, NULL},
                        {"_steps", T_ULONGLONG, offsetof(AnswerObject, steps), READONLY, NULL},
                        {"_nodes", T_ULONGLONG, offsetof(AnswerObject, nodes), READONLY, NULL},
                        {0}},
    .tp_getset = (PyGetSetDef[]){{"_words", (getter)answer_words, NULL, NULL, NULL}, {0}},
};

/* A `class` statement would make the garbage collector count and visit every answer. */
static PyObject *untracked_answer_class(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(args)) {
    static PyType_Slot slots[] = {{0}};
    static PyType_Spec spec = {.name = "mincc.runtime.result.Result",
                               .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
                               .slots = slots};
    return PyType_FromSpecWithBases(&spec, (PyObject *)&AnswerType);
}

/* ---- Kernel: an open program and its idle workspaces ---- */

typedef struct Pooled {
    _Alignas(CACHE_LINE) Workspace workspace; /* no two threads write to one line */
    Arena arena;
    struct Pooled *next;
} Pooled;

typedef struct {
    PyObject_HEAD Py_buffer tables;
    PyObject *numbers;
    PyTypeObject *answer_type;
    Program program;
    Arena arena;
    unsigned long long arena_bytes; /* what the program and one workspace took */
    Pooled *idle;                   /* guarded by the interpreter lock */
} KernelObject;

static void pooled_free(Pooled *pooled) {
    workspace_close(&pooled->workspace);
    heap_arena_free(&pooled->arena);
    free(pooled);
}

static Pooled *borrow(KernelObject *self) {
    Pooled *pooled = self->idle;
    if (pooled) {
        self->idle = pooled->next;
        return pooled;
    }
    if ((pooled = aligned_alloc(CACHE_LINE, sizeof *pooled))) {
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
    Py_XDECREF(self->answer_type);
    Py_TYPE(self)->tp_free(self);
}

static Tables tables_in(const Py_buffer *buffer, const char **fault) {
    *fault = (uintptr_t)buffer->buf % 8 && buffer->len ? "alignment" : NULL;
    return (Tables){buffer->buf, *fault ? 0 : (size_t)buffer->len, fault};
}

static PyObject *kernel_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    KernelObject *self = (KernelObject *)type->tp_alloc(type, 0);
    PyObject *numbers, *answer_type;
    if (!self) return NULL;
    self->arena = heap_arena();
    if (PyArg_ParseTuple(args, "y*O!O!", &self->tables, &PyDict_Type, &numbers, &PyType_Type,
                         &answer_type)) {
        self->numbers = Py_NewRef(numbers);
        self->answer_type = (PyTypeObject *)Py_NewRef(answer_type);
        const char *fault;
        if (!PyType_IsSubtype(self->answer_type, &AnswerType)) {
            PyErr_SetString(PyExc_TypeError, "answers must derive from Answer");
        } else if (!program_open(&self->program, tables_in(&self->tables, &fault), &self->arena)) {
            if (self->arena.failed && !fault)
                PyErr_NoMemory();
            else
                PyErr_SetString(PyExc_ValueError, fault ? fault : "components");
        } else {
            Pooled *first = borrow(self);
            if (first) self->arena_bytes = self->arena.used + first->arena.used;
            if (first) give_back(self, first);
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

/* Gives an Answer, or None for a fixing that it cannot read. `prices` may be NULL. */
static PyObject *answer_instance(KernelObject *self, PyObject *source, PyObject *fixing,
                                 uint32_t variable_count, Instance instance, Cost *prices,
                                 Call *call) {
    if (fixing_length(fixing) < 0) Py_RETURN_NONE;
    instance.fixing_count = (size_t)fixing_length(fixing);
    Lit small[SMALL_FIXING], *lits = small;
    if (instance.fixing_count > SMALL_FIXING && !(lits = PyMem_New(Lit, instance.fixing_count)))
        return PyErr_NoMemory();
    instance.fixing = lits;
    bool readable = read_fixing(self, fixing, variable_count, lits);
    PyTypeObject *type = self->answer_type;
    AnswerObject *result =
        readable ? (AnswerObject *)type->tp_alloc(type, self->program.word_count) : NULL;
    Pooled *pooled = result ? borrow(self) : NULL;
    if (pooled) {
        Answer answer = {.values = result->words};
        if (prices) {
            Arena scratch = heap_arena();
            price_tags(&pooled->workspace, &instance, &answer, prices, &scratch, &call->control);
            heap_arena_free(&scratch);
            if (call->control.stopped && answer.status == OPTIMAL) answer.status = FEASIBLE;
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
    Py_buffer removed, repriced, surcharges, prices;
    long long multiplier;
    unsigned long long step_limit;
    double seconds;
    if (!PyArg_ParseTuple(args, "OOy*Ly*y*KdOw*", &source, &fixing, &removed, &multiplier,
                          &repriced, &surcharges, &step_limit, &seconds, &ask, &prices))
        return NULL;
    Instance instance = {.removed = removed.buf,
                         .removed_count = (size_t)removed.len / 4,
                         .multiplier = multiplier,
                         .repriced = repriced.buf,
                         .surcharges = surcharges.buf,
                         .repriced_count = (size_t)repriced.len / 4};
    if (all_below(instance.removed, instance.removed_count, program->switch_count) &&
        all_below(instance.repriced, instance.repriced_count, program->variable_count) &&
        surcharges.len == 2 * repriced.len && multiplier > 0 &&
        (!prices.len || (size_t)prices.len == 2 * sizeof(Cost) * program->variable_count)) {
        Call call;
        call_begin(&call, step_limit, seconds, ask);
        result = answer_instance(self, source, fixing, program->variable_count, instance,
                                 prices.len ? prices.buf : NULL, &call);
    } else {
        PyErr_SetString(PyExc_ValueError, "the instance does not fit the program");
    }
    PyBuffer_Release(&removed);
    PyBuffer_Release(&repriced);
    PyBuffer_Release(&surcharges);
    PyBuffer_Release(&prices);
    return result;
}

static PyObject *kernel_decode(KernelObject *self, PyObject *args) {
    AnswerObject *answer;
    unsigned int first, end;
    int with_false;
    if (!PyArg_ParseTuple(args, "O!IIp", &AnswerType, &answer, &first, &end, &with_false))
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
        PyObject *answer = answer_of(self->answer_type, PyTuple_GET_ITEM(sources, i), record,
                                     record->values, self->program.word_count);
        if (answer)
            PyList_SET_ITEM(list, i, answer);
        else
            Py_CLEAR(list);
    }
    PyBuffer_Release(&records);
    return list;
}

#define METHOD(name, function, flags) {name, (PyCFunction)(void (*)(void))function, flags, NULL}
#define PROGRAM_FIELD(name, type)                                                                  \
    {#name, type, offsetof(KernelObject, program.name), READONLY, NULL}

static PyTypeObject KernelType = {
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
                                  {0}},
};

/* ---- The module ---- */

static PyObject *call_routine(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name, *fault;
    Py_buffer input;
    unsigned long long step_limit;
    double seconds;
    PyObject *ask, *result = NULL;
    if (!PyArg_ParseTuple(args, "sy*KdO", &name, &input, &step_limit, &seconds, &ask)) return NULL;
    Routine *routine = routine_named(name);
    Tables tables = tables_in(&input, &fault);
    Output output = {0};
    Arena scratch = heap_arena();
    Call call;
    call_begin(&call, step_limit, seconds, ask);
    if (tables_require(tables, routine, "routine"))
        routine(tables, &output, &scratch, &call.control);
    if (scratch.failed || output.failed) stop_for_memory(&call.control);
    heap_arena_free(&scratch);
    if (call_end(&call)) {
        if (fault)
            PyErr_SetString(PyExc_ValueError, fault);
        else
            result = Py_BuildValue(
                "y#KKN", output.bytes.items ? (char *)output.bytes.items : "",
                (Py_ssize_t)output.bytes.count, (unsigned long long)call.control.steps,
                (unsigned long long)call.control.nodes, PyBool_FromLong(call.control.stopped));
    }
    free(output.bytes.items);
    PyBuffer_Release(&input);
    return result;
}

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "mincc.runtime._kernel",
    .m_size = -1,
    .m_methods =
        (PyMethodDef[]){METHOD("call_routine", call_routine, METH_VARARGS),
                        METHOD("untracked_answer_class", untracked_answer_class, METH_NOARGS),
                        {0}},
};

PyMODINIT_FUNC PyInit__kernel(void) {
    PyObject *module = PyModule_Create(&definition);
    stop_request =
        PyErr_NewException("mincc.runtime._kernel.StopRequest", PyExc_BaseException, NULL);
    if (module &&
        (PyModule_AddObjectRef(module, "StopRequest", stop_request) < 0 ||
         PyModule_AddType(module, &AnswerType) < 0 || PyModule_AddType(module, &KernelType) < 0))
        Py_CLEAR(module);
    return module;
}
