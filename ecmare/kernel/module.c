#include "objects.h"
#include "vector.h"

static PyObject *configure(PyObject *module, PyObject *args) {
    PyObject *match_base, *limit, *timeout;
    if (!PyArg_ParseTuple(args, "O!OO", &PyType_Type, &match_base, &limit, &timeout) ||
        match_define_type(match_base) < 0)
        return NULL;
    Py_XSETREF(limit_error, Py_NewRef(limit));
    Py_XSETREF(timeout_error, Py_NewRef(timeout));
    /* No pattern can exist before this, so none can lack a type for its matches. */
    return PyModule_AddType(module, &SearcherType) < 0 ? NULL : Py_NewRef(Py_None);
}

static PyObject *use_vectors(PyObject *Py_UNUSED(module), PyObject *wanted) {
    bool before = vectors_enabled;
    vectors_enable(wanted == Py_True);
    return PyBool_FromLong(before);
}

static PyMethodDef functions[] = {
    {"configure", configure, METH_VARARGS, "Supply the Python classes that the kernel builds on."},
    {"use_vectors", use_vectors, METH_O, "Turn vectors on or off; say if they were on."},
    {0},
};

static PyModuleDef definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "ecmare.kernel.native",
    .m_size = -1,
    .m_methods = functions,
};

PyMODINIT_FUNC PyInit_native(void) {
    const char *portable = getenv("ECMARE_NO_SIMD");
    vectors_enable(!portable || !*portable || strcmp(portable, "0") == 0);
    PyObject *module = PyModule_Create(&definition), *opcodes = module ? opcode_numbers() : NULL;
    if (!opcodes || PyModule_AddObjectRef(module, "OPCODES", opcodes) < 0 ||
        PyModule_AddType(module, &ProgramType) < 0 || PyType_Ready(&ViewType) < 0 ||
        PyType_Ready(&IteratorType) < 0)
        Py_CLEAR(module);
    Py_XDECREF(opcodes);
    return module;
}
