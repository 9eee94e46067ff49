/* The loops of findall, split, a lexer and grep, which make no match objects. The first three have
 * twins in ecmare/api/python_pattern.py. */
#include "objects.h"

PyObject *collect_matches(Iterator *iterator, Py_ssize_t group_count) {
    Scan *scan = &iterator->scan;
    PyObject *empty = subject_slice(scan->searcher, &scan->subject, 0, 0);
    PyObject *list = empty ? PyList_New(0) : NULL;
    Result result = list ? FOUND : FAILED;
    while (result == FOUND && (result = iterator_advance(iterator)) == FOUND) {
        const Py_ssize_t *slots = group_count ? iterator_slots(iterator) : scan->machine.registers;
        if (!slots || !append(list, group_count > 1
                                        ? group_texts(scan->searcher, &scan->subject, slots, empty)
                                        : group_text(scan->searcher, &scan->subject,
                                                     slots + 2 * group_count, empty)))
            result = FAILED;
    }
    Py_XDECREF(empty);
    if (result == FAILED)
        Py_CLEAR(list);
    return list;
}

PyObject *collect_line_ends(Iterator *iterator) {
    const Machine *m = &iterator->scan.machine;
    PyObject *list = PyList_New(0);
    Result result = list ? FOUND : FAILED;
    while (result == FOUND && (result = iterator_advance(iterator)) == FOUND &&
           m->registers[0] < m->text.length) {
        Py_ssize_t end = end_of_line(m->text, m->registers[1]);
        iterator->next = end + 1;
        iterator->must_consume = false;
        if (!append(list, PyLong_FromSsize_t(end)))
            result = FAILED;
    }
    if (result == FAILED)
        Py_CLEAR(list);
    return list;
}

PyObject *collect_pieces(Iterator *iterator, Py_ssize_t limit) {
    Scan *scan = &iterator->scan;
    Machine *m = &scan->machine;
    iterator->anchoring = SEARCH;
    if (iterator_cover_all(iterator) < 0)
        return NULL;
    Subject whole = scan->subject;
    if (iterator->finished) /* Its view is only of a window. */
        whole.view = NULL;
    PyObject *list = PyList_New(0);
    Py_ssize_t count = 0, last = 0, length = subject_text(scan->searcher, &whole).length;
    /* JavaScript never cuts at an empty match that touches an end or the last cut. */
    bool cuts_all = scan->searcher->retries_empty;
    Result result = list ? FOUND : FAILED;
    while (result == FOUND && (!limit || count < limit) &&
           (result = iterator_advance(iterator)) == FOUND &&
           (cuts_all || m->registers[0] < length)) {
        if (!cuts_all && m->registers[1] == last)
            continue;
        const Py_ssize_t *slots = iterator_slots(iterator);
        bool ok = slots && append(list, subject_slice(scan->searcher, &whole, last, slots[0]));
        for (Py_ssize_t i = 2; ok && i <= 2 * scan->searcher->group_count; i += 2)
            ok = append(list, group_text(scan->searcher, &scan->subject, slots + i, Py_None));
        if (ok)
            last = slots[1];
        result = ok ? FOUND : FAILED;
        count++;
    }
    bool no_pieces = !cuts_all && length == 0 && result == FOUND && limit >= 0;
    if (result == FAILED ||
        (!no_pieces && !append(list, subject_slice(scan->searcher, &whole, last, length))))
        Py_CLEAR(list);
    return list;
}

/* Make a token: the kind of the one group that took part, then the match's text, start and end.
 * Unless there is a view, its start is the same int object as the end of `before`, if any. */
static PyObject *token_of(const Scan *scan, const Py_ssize_t *slots, PyObject *kinds,
                          PyTypeObject *type, PyObject *before) {
    Py_ssize_t number = 1;
    while (number < scan->searcher->group_count && slots[2 * number] < 0)
        number++;
    PyObject *kind = PyTuple_GetItem(kinds, number - 1),
             *token = kind ? type->tp_alloc(type, 4) : NULL;
    for (int i = 0; token && i < 4; i++) {
        PyObject *field =
            i == 0   ? Py_NewRef(kind)
            : i == 1 ? group_text(scan->searcher, &scan->subject, slots, Py_None)
            : i == 2 && before && !scan->subject.view
                ? Py_NewRef(PyTuple_GET_ITEM(before, 3))
                : PyLong_FromSsize_t(subject_index(&scan->subject, slots[i - 2], i == 3));
        PyTuple_SET_ITEM(token, i, field);
        if (!field)
            Py_CLEAR(token);
    }
#if PY_VERSION_HEX >= 0x030E0000
    if (token)
        ((PyTupleObject *)token)->ob_hash = -1; /* Not yet computed. */
#endif
    if (token && !PyObject_IS_GC(kind)) /* It can be in no cycle. */
        PyObject_GC_UnTrack(token);
    return token;
}

PyObject *collect_tokens(Iterator *iterator, PyObject *kinds, PyTypeObject *token_type) {
    Scan *scan = &iterator->scan;
    Py_ssize_t reached = 0;
    PyObject *list = window_cover_all(scan, &iterator->next) < 0 ? NULL : PyList_New(0);
    Result result = list ? FOUND : FAILED;
    while (result == FOUND && (result = iterator_advance(iterator)) == FOUND &&
           scan->machine.registers[1] > reached) {
        Py_ssize_t count = PyList_GET_SIZE(list);
        PyObject *before = count ? PyList_GET_ITEM(list, count - 1) : NULL;
        reached = scan->machine.registers[1];
        const Py_ssize_t *slots = iterator_slots(iterator);
        if (!slots || !append(list, token_of(scan, slots, kinds, token_type, before)))
            result = FAILED;
    }
    if (result == FAILED)
        Py_CLEAR(list);
    else if (reached < scan->machine.text.length)
        Py_SETREF(list, Py_NewRef(Py_None));
    return list;
}
