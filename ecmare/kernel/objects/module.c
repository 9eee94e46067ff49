#include "objects.h"

enum { REFERENCE_COUNT = offsetof(ModuleState, spare_iterator) / sizeof(PyObject *) };

/* Return a new type, also as an attribute of `module` if that is not NULL. */
static PyTypeObject *make_type(PyObject *module, PyType_Spec *spec) {
    PyTypeObject *type = (PyTypeObject *)PyType_FromModuleAndSpec(module, spec, NULL);
    if (type && module && PyModule_AddType(module, type) < 0)
        Py_CLEAR(type);
    return type;
}

static bool add_type(PyObject *module, PyType_Spec *spec) {
    PyTypeObject *type = make_type(module, spec);
    Py_XDECREF(type);
    return type;
}

static PyObject *configure(PyObject *module, PyObject *args) {
    ModuleState *state = PyModule_GetState(module);
    PyObject *limit, *timeout;
    if (!PyArg_ParseTuple(args, "OO", &limit, &timeout))
        return NULL;
    Py_XSETREF(state->limit_error, Py_NewRef(limit));
    Py_XSETREF(state->timeout_error, Py_NewRef(timeout));
    /* Searcher is made only now, so that no pattern can exist without the errors that it raises. */
    return add_type(module, &searcher_spec) ? Py_NewRef(Py_None) : NULL;
}

static int execute(PyObject *module) {
    ModuleState *state = PyModule_GetState(module);
    PyObject *opcodes = opcode_numbers();
    bool ok = opcodes && PyModule_AddObjectRef(module, "OPCODES", opcodes) == 0 &&
              add_type(module, &literals_spec) && add_type(module, &charset_spec) &&
              add_type(module, &cases_spec) &&
              (state->program_type = make_type(module, &program_spec)) &&
              (state->view_type = make_type(NULL, &view_spec)) &&
              (state->export_type = make_type(NULL, &export_spec)) &&
              (state->iterator_type = make_type(NULL, &iterator_spec)) &&
              (state->template_name = PyUnicode_InternFromString("_template")) &&
              (state->index_name = PyUnicode_InternFromString("index")) &&
              (state->match_name = PyUnicode_InternFromString("_match")) &&
              (state->groups_name = PyUnicode_InternFromString("groups"));
    Py_XDECREF(opcodes);
    return ok ? 0 : -1;
}

static int traverse(PyObject *module, visitproc visit, void *arg) {
    PyObject **references = PyModule_GetState(module);
    for (int i = 0; i < REFERENCE_COUNT; i++)
        Py_VISIT(references[i]);
    return 0;
}

static int clear(PyObject *module) {
    ModuleState *state = PyModule_GetState(module);
    PyObject **references = (PyObject **)state;
    if (state->spare_iterator) /* It must go before its type does. */
        PyObject_GC_Del(state->spare_iterator);
    state->spare_iterator = NULL;
    for (int i = 0; i < REFERENCE_COUNT; i++)
        Py_CLEAR(references[i]);
    return 0;
}

static void release(void *module) {
    clear(module);
}

static PyMethodDef functions[] = {
    {"configure", configure, METH_VARARGS, "Supply the errors that the kernel raises."},
    {"match_type", match_type_new, METH_VARARGS, "Make a type of matches from a name and a base."},
    {0},
};

static PyModuleDef_Slot slots[] = {
    {Py_mod_exec, execute},
#if PY_VERSION_HEX >= 0x030C0000
    {Py_mod_multiple_interpreters, Py_MOD_PER_INTERPRETER_GIL_SUPPORTED},
#endif
/* Python 3.13 lets other threads in where turns nest. */
#if PY_VERSION_HEX >= 0x030E0000
    {Py_mod_gil, Py_MOD_GIL_NOT_USED},
#endif
    {0},
};

static PyModuleDef definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "ecmare.kernel.native",
    .m_size = sizeof(ModuleState),
    .m_methods = functions,
    .m_slots = slots,
    .m_traverse = traverse,
    .m_clear = clear,
    .m_free = release,
};

PyMODINIT_FUNC PyInit_native(void) {
    return PyModuleDef_Init(&definition);
}
