/* Growing arrays, and reading the lists that Python hands over, trusting nothing in them. */
#include "common.h"

enum { MOST_WORDS = 1 << 28 };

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

Lists *read_lists(PyObject *given, int64_t limit) {
    Py_ssize_t count = count_items(given), size = count < 0 ? -1 : count + 1;
    for (Py_ssize_t i = 0; i < count && size >= 0; i++) {
        Py_ssize_t length = count_items(PySequence_Fast_GET_ITEM(given, i));
        size = length < 0                   ? -1
               : length < MOST_WORDS - size ? size + length
                                            : malformed("long lists");
    }
    if (size < 0)
        return NULL;
    Lists *lists = PyMem_Malloc(sizeof(Lists) + size * sizeof(int32_t));
    if (!lists)
        return (Lists *)PyErr_NoMemory();
    lists->count = (int32_t)count;
    int32_t next = lists->words[0] = lists->count + 1;
    for (Py_ssize_t i = 0; i < count; lists->words[++i] = next) {
        PyObject *list = PySequence_Fast_GET_ITEM(given, i);
        for (Py_ssize_t k = 0; k < PySequence_Fast_GET_SIZE(list); k++) {
            int64_t word;
            if (read_integer(list, k, 0, limit - 1, &word) < 0) {
                PyMem_Free(lists);
                return NULL;
            }
            lists->words[next++] = (int32_t)word;
        }
    }
    return lists;
}

int unpack_arguments(PyObject *const *args, Py_ssize_t count, PyObject *keywords,
                     const char *const *names, int required, PyObject **values) {
    unsigned given = 0;
    for (Py_ssize_t i = 0; i < count + (keywords ? PyTuple_GET_SIZE(keywords) : 0); i++) {
        PyObject *keyword = i < count ? NULL : PyTuple_GET_ITEM(keywords, i - count);
        int parameter = 0;
        while (names[parameter] &&
               (keyword ? PyUnicode_CompareWithASCIIString(keyword, names[parameter]) != 0
                        : parameter < i))
            parameter++;
        if (!names[parameter] || given >> parameter & 1) {
            if (keyword)
                PyErr_Format(PyExc_TypeError, "unexpected or repeated argument %R", keyword);
            else
                PyErr_Format(PyExc_TypeError, "expected at most %d arguments, not %zd", parameter,
                             count);
            return -1;
        }
        given |= 1u << parameter;
        values[parameter] = args[i];
    }
    for (int parameter = 0; parameter < required; parameter++)
        if (!(given >> parameter & 1)) {
            PyErr_Format(PyExc_TypeError, "missing argument '%s'", names[parameter]);
            return -1;
        }
    return 0;
}
