#include "objects.h"

enum { SEARCHES_PER_CHECK = 256 };

Iterator *iterator_new(Searcher *searcher, const Subject *given, bool half) {
    PyObject *string = given->string;
    ModuleState *state = searcher->state;
    Iterator *iterator = state->spare_iterator;
    if (iterator) {
        state->spare_iterator = NULL;
        PyObject_Init((PyObject *)iterator, state->iterator_type);
    } else {
        iterator = PyObject_GC_New(Iterator, state->iterator_type);
    }
    if (!iterator)
        return NULL;
    iterator->searches = 0;
    iterator->earliest = iterator->last_end = iterator->reread = 0;
    iterator->anchoring = searcher->sticky ? START : SEARCH;
    iterator->must_consume = iterator->finished = iterator->busy = iterator->busy_with_groups =
        false;
    iterator->for_groups = NULL;
    iterator->spare_slots = NULL;
    Turn turn;
    turn_begin(&turn, searcher);
    int status = scan_open(&iterator->scan, searcher, given, half, MANY_SEARCHES, &iterator->next);
    turn_end(&turn);
    Py_INCREF(searcher);
    iterator->scan.subject.string = Py_NewRef(string);
    if (status < 0) {
        Py_DECREF(iterator);
        return NULL;
    }
    if (!searcher->sticky && !searcher->anchored)
        iterator->scan.expected = iterator->scan.subject.endpos - iterator->scan.subject.pos;
    if (may_refer_back(string))
        PyObject_GC_Track(iterator);
    return iterator;
}

/* After an empty match, JavaScript moves on one character. `re` first tries for a longer one. */
static inline Result find_next(Iterator *iterator) {
    Scan *scan = &iterator->scan;
    if (RARELY(iterator->must_consume)) {
        Result result = scan_find(scan, &iterator->next, NON_EMPTY);
        if (result != NOT_FOUND || iterator->anchoring == START)
            return result;
        iterator->next++;
    }
    return scan_find(scan, &iterator->next, iterator->anchoring);
}

Result iterator_advance(Iterator *iterator) {
    Machine *m = &iterator->scan.machine;
    const Meter *meter = &iterator->scan.meter;
    if (RARELY(iterator->busy)) {
        PyErr_SetString(PyExc_ValueError, "this iterator is already running");
        return FAILED;
    }
    if (iterator->finished)
        return NOT_FOUND;
    iterator->busy = true;
    /* A scan polls only within a long search, so a loop in C over short ones needs this check. */
    bool checks = meter->deadline || ++iterator->searches % SEARCHES_PER_CHECK == 0;
    Result result = RARELY(checks) && meter_check(meter) < 0 ? FAILED : find_next(iterator);
    iterator->busy = false;
    if (result == FOUND) {
        bool is_empty = m->registers[0] == m->registers[1];
        iterator->must_consume = is_empty && iterator->scan.searcher->retries_empty;
        iterator->next = m->registers[1] + (is_empty && !iterator->must_consume);
    } else {
        /* Like a generator, it ends on an error too: the memo may describe a search cut short. */
        iterator->finished = true;
        machine_shrink(m);
    }
    return result;
}

/* The first match is sought first: if there is none, little may need to be transcoded. */
int iterator_cover_all(Iterator *iterator) {
    Scan *scan = &iterator->scan;
    if (window_is_partial(&scan->window)) {
        Result result = scan_find(scan, &iterator->next, iterator->anchoring);
        iterator->finished = result != FOUND;
        machine_drop_memo(&scan->machine); /* It is wrong for a second search from here. */
        if (result != FOUND)
            return result == FAILED ? -1 : 0;
    }
    return window_cover_all(scan, &iterator->next);
}

const Py_ssize_t *iterator_slots(Iterator *iterator) {
    Scan *scan = &iterator->scan;
    Machine *m = &scan->machine;
    if (scan->groups == GROUPS_READY)
        return m->registers;
    if (!iterator->spare_slots && !(iterator->spare_slots = PyMem_New(Py_ssize_t, m->slot_count)))
        return (Py_ssize_t *)PyErr_NoMemory();
    Py_ssize_t *slots = iterator->spare_slots;
    memcpy(slots, m->registers, 2 * sizeof *slots);
    return scan_groups(scan, scan->groups, slots) < 0 ? NULL : slots;
}

static inline PyObject *next_match(Iterator *iterator) {
    Scan *scan = &iterator->scan;
    if (RARELY(scan->searcher->timeout) && !iterator->busy)
        meter_set_timeout(&scan->meter, scan->searcher->timeout);
    if (iterator_advance(iterator) == FOUND)
        return match_new(scan, iterator);
    if (RARELY(scan->subject.export) && iterator->finished) {
        scan_release(scan);
        if (!iterator->busy_with_groups)
            iterator_drop_group_scan(iterator);
    }
    return NULL;
}

static PyObject *iterator_next(Iterator *iterator) {
    Turn turn;
    turn_begin(&turn, iterator->scan.searcher);
    PyObject *match = next_match(iterator);
    turn_end(&turn);
    return match;
}

/* For a scanner of `re`'s, each of whose steps says whether it is anchored. */
static PyObject *iterator_step(Iterator *iterator, PyObject *anchored) {
    Turn turn;
    turn_begin(&turn, iterator->scan.searcher);
    if (!iterator->busy)
        iterator->anchoring = anchored == Py_True ? START : SEARCH;
    PyObject *match = next_match(iterator);
    turn_end(&turn);
    return match || PyErr_Occurred() ? match : Py_NewRef(Py_None);
}

static int iterator_traverse(PyObject *self, visitproc visit, void *arg) {
    const Iterator *iterator = (Iterator *)self;
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(iterator->scan.subject.string);
    Py_VISIT(iterator->scan.subject.export);
    if (iterator->for_groups)
        Py_VISIT(iterator->for_groups->subject.export);
    return 0;
}

static void iterator_dealloc(PyObject *self) {
    Scan *scan = &((Iterator *)self)->scan;
    PyObject_GC_UnTrack(self);
    Turn turn;
    turn_begin(&turn, scan->searcher);
    iterator_drop_group_scan((Iterator *)self);
    if (RARELY(((Iterator *)self)->spare_slots))
        PyMem_Free(((Iterator *)self)->spare_slots);
    scan_close(scan);
    turn_end(&turn);
    Py_DECREF(scan->subject.string);
    Searcher *searcher = scan->searcher;
    ModuleState *state = searcher->state;
    if (IS_FREE_THREADED || state->spare_iterator || !state->iterator_type) {
        free_instance(self);
    } else {
        state->spare_iterator = self;
        Py_DECREF(state->iterator_type);
    }
    Py_DECREF(searcher);
}

static PyMethodDef methods[] = {
    {"_find", METHOD(cursor_find), METH_FASTCALL, NULL},
    {"_step", METHOD(iterator_step), METH_O, NULL},
    {0},
};

static PyMemberDef members[] = {
    {"_reread", T_PYSSIZET, offsetof(Iterator, reread), READONLY, NULL},
    {0},
};

static PyType_Slot type_slots[] = {
    {Py_tp_methods, methods},
    {Py_tp_members, members},
    {Py_tp_iter, PyObject_SelfIter},
    {Py_tp_iternext, iterator_next},
    {Py_tp_traverse, iterator_traverse},
    {Py_tp_dealloc, iterator_dealloc},
    {0},
};

PyType_Spec iterator_spec = {
    .name = "ecmare.MatchIterator",
    .basicsize = sizeof(Iterator),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_HAVE_GC |
             Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .slots = type_slots,
};
