#include "members.h"

/* Each item must be below `limit`. */
static int load_lists(Lists *lists, PyObject *given, Py_ssize_t limit) {
    Py_ssize_t total = lists->count = count_items(given);
    for (Py_ssize_t i = 0; i < lists->count && total >= 0; i++) {
        Py_ssize_t size = count_items(PySequence_Fast_GET_ITEM(given, i));
        total = size < 0 ? -1 : total + size < INT32_MAX ? total + size : malformed("long lists");
    }
    if (total < 0)
        return -1;
    if (!(lists->starts = PyMem_New(int32_t, total + 1)))
        return PyErr_NoMemory(), -1;
    lists->items = lists->starts + lists->count + 1;
    int32_t next = lists->starts[0] = 0;
    for (Py_ssize_t i = 0; i < lists->count; lists->starts[++i] = next) {
        PyObject *list = PySequence_Fast_GET_ITEM(given, i);
        for (Py_ssize_t k = 0; k < PySequence_Fast_GET_SIZE(list); k++) {
            int64_t item;
            if (read_integer(list, k, 0, limit - 1, &item) < 0)
                return -1;
            lists->items[next++] = (int32_t)item;
        }
    }
    return 0;
}

int members_load(Members *m, PyObject *description, Py_ssize_t literal_count) {
    if (count_items(description) != 3)
        return malformed("members are described in three parts");
    PyObject **parts = PySequence_Fast_ITEMS(description);
    if (load_lists(&m->clauses, parts[2], literal_count) < 0 ||
        load_lists(&m->others, parts[1], m->clauses.count) < 0 ||
        load_lists(&m->triggered, parts[0], m->others.count) < 0)
        return -1;
    return m->triggered.count == literal_count + 1 ? 0 : malformed("a literal has no list");
}

void members_free(Members *m) {
    PyMem_Free(m->triggered.starts);
    PyMem_Free(m->others.starts);
    PyMem_Free(m->clauses.starts);
}

static bool lacks_nothing(const Members *m, int32_t member, const uint8_t *seen) {
    bool met = true;
    for (int32_t i = m->others.starts[member]; met && i < m->others.starts[member + 1]; i++) {
        const int32_t *bounds = &m->clauses.starts[m->others.items[i]];
        met = false;
        for (int32_t k = bounds[0]; !met && k < bounds[1]; k++)
            met = has_bit(seen, m->clauses.items[k]);
    }
    return met;
}

static int by_number_then_pos(const void *first, const void *second) {
    const Hit *a = first, *b = second;
    return a->number != b->number ? a->number - b->number : (a->pos > b->pos) - (a->pos < b->pos);
}

static PyObject *as_dict(Hit *chosen, size_t count) {
    PyObject *dict = PyDict_New();
    if (count > 1)
        qsort(chosen, count, sizeof(Hit), by_number_then_pos);
    for (size_t i = 0; dict && i < count; i++) {
        PyObject *key = PyLong_FromLong(chosen[i].number), *pos = PyLong_FromSsize_t(chosen[i].pos);
        if (!key || !pos || !PyDict_SetDefault(dict, key, pos))
            Py_CLEAR(dict);
        Py_XDECREF(key);
        Py_XDECREF(pos);
    }
    return dict;
}

PyObject *members_choose(const Members *m, const Hit *hits, size_t hit_count, const uint8_t *seen) {
    Hit *chosen = NULL;
    size_t count = 0, capacity = 0;
    for (size_t i = 0; i <= hit_count; i++) {
        Hit hit = i < hit_count ? hits[i] : (Hit){0, (int32_t)m->triggered.count - 1};
        const int32_t *bounds = &m->triggered.starts[hit.number];
        Hit *room = with_room(chosen, &capacity, count + bounds[1] - bounds[0], sizeof(Hit));
        if (!room) {
            PyMem_RawFree(chosen);
            return PyErr_NoMemory();
        }
        chosen = room;
        for (int32_t k = bounds[0]; k < bounds[1]; k++)
            if (lacks_nothing(m, m->triggered.items[k], seen))
                chosen[count++] = (Hit){hit.pos, m->triggered.items[k]};
    }
    PyObject *dict = as_dict(chosen, count);
    PyMem_RawFree(chosen);
    return dict;
}
