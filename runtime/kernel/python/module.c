/* The extension module. _kernel.pyi describes what it offers. */
#include "kernel_type.h"

#include "../compile/routine.h"
#include "answer_type.h"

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
    .m_methods = (PyMethodDef[]){METHOD("call_routine", call_routine, METH_VARARGS),

                                 {0}},
};

PyMODINIT_FUNC PyInit__kernel(void) {
    PyObject *module = PyModule_Create(&definition);
    stop_request =
        PyErr_NewException("mincc.runtime._kernel.StopRequest", PyExc_BaseException, NULL);
    answer_type = (PyTypeObject *)PyType_FromSpec(&answer_spec);
    if (module && (PyModule_AddObjectRef(module, "StopRequest", stop_request) < 0 ||
                   PyModule_AddObjectRef(module, "Answer", (PyObject *)answer_type) < 0 ||
                   PyModule_AddType(module, &KernelType) < 0))
        Py_CLEAR(module);
    return module;
}
