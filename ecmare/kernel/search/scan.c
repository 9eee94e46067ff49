#include "scan.h"

PyObject *scan_ask(Scan *scan, const char *method, int argument) {
    meter_resume(&scan->meter);
    return PyObject_CallMethod(scan->searcher->callbacks, method, "iN", argument,
                               meter_seconds_left(&scan->meter));
}

/* The traits come in this order from ecmare/api/kernel_callbacks.py. */
enum {
    ANCHORED,
    UNICODE,
    SEES_SURROGATES,
    DERIVED,
    NOTES_LAST,
    SHORTEST,
    LONGEST,
    TUNE_AFTER,
    AUTOMATON_AFTER,
    MEMO_AFTER,
    TRAIT_COUNT
};

static int take_traits(Searcher *searcher, PyObject *given) {
    int64_t traits[TRAIT_COUNT];
    for (int i = 0; i < TRAIT_COUNT; i++)
        if (read_integer(given, i, i < TUNE_AFTER ? 0 : -1, INT64_MAX, &traits[i]) < 0)
            return -1;
    if ((searcher->verbatim && traits[SEES_SURROGATES]) ||
        (searcher->retries_empty && traits[DERIVED]))
        return malformed("a pattern's settings do not agree");
    searcher->anchored = traits[ANCHORED];
    searcher->unicode = traits[UNICODE];
    searcher->sees_surrogates = traits[SEES_SURROGATES];
    searcher->derived = traits[DERIVED];
    searcher->notes_last = traits[NOTES_LAST];
    searcher->shortest = (Py_ssize_t)Py_MIN(traits[SHORTEST], PY_SSIZE_T_MAX);
    searcher->longest = (Py_ssize_t)Py_MIN(traits[LONGEST], PY_SSIZE_T_MAX);
    searcher->tune_after = traits[TUNE_AFTER];
    searcher->automaton_after = traits[AUTOMATON_AFTER];
    searcher->memo_after = traits[MEMO_AFTER];
    searcher->has_traits = true;
    return 0;
}

int scan_ask_for_traits(Scan *scan) {
    Searcher *searcher = scan->searcher;
    if (!searcher->callbacks) {
        PyErr_SetString(PyExc_TypeError, "this pattern was never initialised");
        return -1;
    }
    PyObject *answer =
        PyObject_CallMethod(searcher->callbacks, "traits", "N", meter_seconds_left(&scan->meter));
    /* Another thread may have been quicker. */
    int status = !answer ? -1 : searcher->has_traits ? 0 : take_traits(searcher, answer);
    Py_XDECREF(answer);
    return status;
}

int scan_ask_for_program(Scan *scan, const char *method, int argument, Program **program) {
    PyObject *answer = scan_ask(scan, method, argument);
    if (!answer)
        return -1;
    int status = answer == Py_None || Py_IS_TYPE(answer, scan->meter.state->program_type)
                     ? 0
                     : malformed("not a program");
    *program = status == 0 && answer != Py_None ? (Program *)Py_NewRef(answer) : NULL;
    Py_DECREF(answer);
    return status;
}
