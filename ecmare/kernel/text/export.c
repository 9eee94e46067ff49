#include "export.h"

static Export *export_of(const ModuleState *state, PyObject *object, const char *what) {
    if (!PyObject_CheckBuffer(object))
        return (Export *)PyErr_Format(PyExc_TypeError, "%s must be bytes or a buffer, not %s", what,
                                      Py_TYPE(object)->tp_name);
    Export *export = PyObject_GC_New(Export, state->export_type);
    if (!export)
        return NULL;
    if (PyObject_GetBuffer(object, &export->buffer, PyBUF_FULL_RO) < 0) {
        free_instance((PyObject *)export);
        return NULL;
    }
    PyObject_GC_Track(export);
    if (PyBuffer_IsContiguous(&export->buffer, 'C'))
        return export;
    Py_DECREF(export);
    return (Export *)PyErr_Format(PyExc_TypeError, "%s must be a contiguous buffer", what);
}

int read_bytes(const ModuleState *state, PyObject *object, const char *what, Text *text,
               Export **export) {
    *export = NULL;
    if (!PyBytes_Check(object) && !(*export = export_of(state, object, what)))
        return -1;
    *text = bytes_of(object, *export);
    return 0;
}

static int export_traverse(PyObject *self, visitproc visit, void *arg) {
    PyObject *owner = ((Export *)self)->buffer.obj;
    Py_VISIT(Py_TYPE(self));
    /* The collector would clear a memoryview even while it is exported, and crash. */
    if (owner && !PyMemoryView_Check(owner))
        Py_VISIT(owner);
    return 0;
}

static void export_dealloc(PyObject *self) {
    PyObject_GC_UnTrack(self);
    PyBuffer_Release(&((Export *)self)->buffer);
    free_instance(self);
}

static PyType_Slot type_slots[] = {
    {Py_tp_traverse, export_traverse},
    {Py_tp_dealloc, export_dealloc},
    {0},
};

PyType_Spec export_spec = {
    .name = "ecmare.kernel.native.Export",
    .basicsize = sizeof(Export),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_HAVE_GC |
             Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .slots = type_slots,
};
