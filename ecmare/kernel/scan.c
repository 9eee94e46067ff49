/* Opening a scan, and its dealings with the callbacks in Python. */
#include "scan.h"

int scan_open(Scan *scan, Searcher *searcher, PyObject *string, Py_ssize_t pos, Py_ssize_t endpos,
              Py_ssize_t *start) {
    Machine *m = &scan->machine;
    machine_init(m, 2 * searcher->group_count + 2);
    scan->searcher = searcher;
    scan->subject.view = NULL;
    scan->fallback = NULL;
    scan->wants_automaton = scan->automaton_failed = scan->overran = false;
    scan->steps_at_origin = scan->rerun_excess = 0;
    if (!searcher->callbacks) {
        PyErr_SetString(PyExc_TypeError, "this pattern was never initialised");
        return -1;
    }
    if (!PyUnicode_Check(string)) {
        PyErr_Format(PyExc_TypeError, "the text must be a str, not %s", Py_TYPE(string)->tp_name);
        return -1;
    }
#if PY_VERSION_HEX < 0x030C0000
    if (PyUnicode_READY(string) < 0)
        return -1;
#endif
    if (RARELY(searcher->timeout))
        meter_set_timeout(&m->meter, searcher->timeout);
    m->meter.earlier_steps = searcher->steps;
    m->text = text_of(string);
    *start = pos = Py_MAX(0, Py_MIN(pos, m->text.length));
    m->text.length = endpos = Py_MAX(0, Py_MIN(endpos, m->text.length));
    scan->subject = (Subject){string, NULL, pos, endpos};
    if (searcher->sees_surrogates && m->text.width >= (searcher->unicode ? 2 : 4)) {
        View **view = &scan->subject.view;
        if (view_of(string, searcher->unicode, &m->meter, view) < 0)
            return -1;
        if (*view && view_to_text(*view, view_from_text(*view, endpos), false) != endpos) {
            /* `endpos` parts two surrogates, so the first must stand alone. */
            Py_CLEAR(*view);
            PyObject *head = PyUnicode_Substring(string, 0, endpos);
            int status = head ? view_of(head, true, &m->meter, view) : -1;
            Py_XDECREF(head);
            if (status < 0)
                return -1;
        }
        if (*view) {
            m->text = text_of((*view)->characters);
            m->text.length = view_from_text(*view, endpos);
            *start = pos > endpos ? m->text.length + 1 : view_from_text(*view, pos);
        }
    }
    m->furthest = scan->origin = *start;
    scan->tuned = searcher->tuned;
    return machine_load(m, searcher->program);
}

void scan_close(Scan *scan) {
    scan->searcher->steps += scan->machine.meter.steps;
    machine_free(&scan->machine);
    Py_XDECREF(scan->subject.view);
    Py_XDECREF(scan->fallback);
}

PyObject *scan_ask(Scan *scan, const char *method, int argument) {
    Meter *meter = &scan->machine.meter;
    meter_resume(meter);
    return PyObject_CallMethod(scan->searcher->callbacks, method, "iN", argument,
                               meter_seconds_left(meter));
}

PyObject *scan_table(Scan *scan, int kind) {
    PyObject **slot = &scan->searcher->tables[kind];
    meter_resume(&scan->machine.meter);
    if (RARELY(!*slot)) {
        PyObject *table = scan_ask(scan, "table", kind);
        if (table && table != Py_None && !Py_IS_TYPE(table, &TableType)) {
            malformed("not a table");
            Py_CLEAR(table);
        }
        if (!table)
            return NULL;
        Py_XSETREF(*slot, Py_NewRef(table));
        return table;
    }
    return Py_NewRef(*slot);
}

Result scan_in_python(Scan *scan, Py_ssize_t start, Py_ssize_t end, Anchoring anchoring,
                      Py_ssize_t *slots) {
    Machine *m = &scan->machine;
    meter_resume(&m->meter);
    if (!scan->fallback &&
        !(scan->fallback = PyObject_CallMethod(scan->searcher->callbacks, "read", "OnN",
                                               subject_characters(&scan->subject), m->text.length,
                                               meter_seconds_left(&m->meter))))
        return FAILED;
    bool finding = end < 0;
    PyObject *answer =
        PyObject_CallMethod(scan->fallback, finding ? "span" : "slots", "nnN", start,
                            finding ? (Py_ssize_t)anchoring : end, meter_seconds_left(&m->meter));
    Result result = !answer ? FAILED : answer == Py_None ? NOT_FOUND : FOUND;
    for (Py_ssize_t i = 0; result == FOUND && i < (finding ? 2 : m->slot_count); i++) {
        int64_t index, lowest = !finding ? UNSET : i ? slots[0] : start;
        if (read_integer(answer, i, lowest, m->text.length, &index) < 0)
            result = FAILED;
        else
            slots[i] = (Py_ssize_t)index;
    }
    Py_XDECREF(answer);
    return result;
}
