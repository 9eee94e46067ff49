#include "members.h"

int members_load(Members *m, PyObject *description, Py_ssize_t literal_count) {
    if (count_items(description) != 3)
        return malformed("members are described in three parts");
    PyObject **parts = PySequence_Fast_ITEMS(description);
    if (!(m->clauses = read_lists(parts[2], literal_count)) ||
        !(m->others = read_lists(parts[1], m->clauses->count)) ||
        !(m->triggered = read_lists(parts[0], m->others->count)))
        return -1;
    return m->triggered->count == literal_count + 1 ? 0 : malformed("a literal has no list");
}

void members_free(Members *m) {
    PyMem_Free(m->triggered);
    PyMem_Free(m->others);
    PyMem_Free(m->clauses);
}

static bool lacks_nothing(const Members *m, int32_t member, const uint8_t *seen) {
    bool met = true;
    for (int32_t i = m->others->words[member]; met && i < m->others->words[member + 1]; i++) {
        const int32_t *bounds = &m->clauses->words[m->others->words[i]];
        met = false;
        for (int32_t k = bounds[0]; !met && k < bounds[1]; k++)
            met = has_bit(seen, m->clauses->words[k]);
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
        Hit hit = i < hit_count ? hits[i] : (Hit){0, m->triggered->count - 1};
        const int32_t *bounds = &m->triggered->words[hit.number];
        Hit *room = with_room(chosen, &capacity, count + bounds[1] - bounds[0], sizeof(Hit));
        if (!room) {
            PyMem_RawFree(chosen);
            return PyErr_NoMemory();
        }
        chosen = room;
        for (int32_t k = bounds[0]; k < bounds[1]; k++)
            if (lacks_nothing(m, m->triggered->words[k], seen))
                chosen[count++] = (Hit){hit.pos, m->triggered->words[k]};
    }
    PyObject *dict = as_dict(chosen, count);
    PyMem_RawFree(chosen);
    return dict;
}
