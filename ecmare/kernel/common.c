/* Growing arrays, and reading the lists that Python hands over, trusting nothing in them. */
#include "common.h"

int malformed(const char *what) {
    PyErr_Format(PyExc_ValueError, "malformed kernel input: %s", what);
    return -1;
}

void *with_room(void *items, size_t *capacity, size_t count, size_t item_size) {
    if (items && count <= *capacity)
        return items;
    size_t wanted = Py_MAX(Py_MAX(count, 16), 2 * *capacity);
    void *grown = PyMem_RawRealloc(items, wanted * item_size);
    if (grown)
        *capacity = wanted;
    return grown;
}

Py_ssize_t count_items(PyObject *items) {
    if (!PyList_Check(items) && !PyTuple_Check(items))
        return malformed("not a list or a tuple");
    return PySequence_Fast_GET_SIZE(items);
}

int read_integer(PyObject *items, Py_ssize_t index, int64_t low, int64_t high, int64_t *value) {
    Py_ssize_t count = count_items(items);
    if (count < 0)
        return -1;
    if (index >= count || !PyLong_Check(PySequence_Fast_GET_ITEM(items, index)))
        return malformed("a number is missing");
    int overflow;
    *value = PyLong_AsLongLongAndOverflow(PySequence_Fast_GET_ITEM(items, index), &overflow);
    return overflow || *value < low || *value > high ? malformed("a number is out of range") : 0;
}
