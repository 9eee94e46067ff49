/* A *cursor* is an iterator that is told where to search next, as a member of a PatternSet is. It
 * counts in half-indexes, which scan.h defines. ecmare/api/objects.py has its protocol. */
#include "objects.h"

/* Tell whether a start lies inside what the pattern takes for one character. */
static bool is_inside_character(const Scan *scan, Py_ssize_t index, bool half) {
    const Searcher *searcher = scan->searcher;
    if (half || searcher->is_bytes || searcher->verbatim || !searcher->unicode)
        return half && (searcher->unicode || !searcher->sees_surrogates);
    Text text = text_of(scan->subject.string);
    return Py_UNICODE_IS_HIGH_SURROGATE(char_or_edge(text, text.width, index - 1)) &&
           Py_UNICODE_IS_LOW_SURROGATE(char_or_edge(text, text.width, index));
}

static Result find_from(Iterator *cursor, Py_ssize_t half_index, Anchoring anchoring) {
    Scan *scan = &cursor->scan;
    Py_ssize_t index = half_index / 2, start;
    bool half = half_index % 2, inside = is_inside_character(scan, index, half);
    if ((inside && anchoring != SEARCH) || index + (inside || half) > scan->subject.endpos)
        return NOT_FOUND;
    if (half_index < cursor->last_end) {
        /* The memo records the last match's path as failed, which is true only past its end. */
        Py_ssize_t reach = subject_index(&scan->subject, scan->reach, true);
        cursor->reread += (scan->machine.memo ? reach : cursor->last_end / 2) - index + 1;
        machine_drop_memo(&scan->machine);
    }
    if (window_seek(scan, index + inside, half && !inside, &start) < 0)
        return FAILED;
    Result result = scan_find(scan, &start, anchoring);
    cursor->last_end =
        result == FOUND ? subject_half_index(&scan->subject, scan->machine.registers[1]) : 0;
    return result;
}

static PyObject *find(Iterator *cursor, PyObject *const *args, Py_ssize_t count) {
    Scan *scan = &cursor->scan;
    if (count != 3 || cursor->busy || cursor->finished)
        return malformed("a cursor takes three arguments, and only while it can search"), NULL;
    Py_ssize_t half_index = PyLong_AsSsize_t(args[0]);
    if (half_index < cursor->earliest)
        return PyErr_Occurred() ? NULL : (malformed("a cursor cannot go back"), NULL);
    long anchoring = PyLong_AsLong(args[1]);
    if (anchoring != SEARCH && anchoring != START && anchoring != NON_EMPTY)
        return PyErr_Occurred() ? NULL : (malformed("a cursor has no such anchoring"), NULL);
    if (meter_take_timeout(&scan->meter, args[2], scan->searcher->timeout) < 0)
        return NULL;
    cursor->earliest = half_index;
    cursor->busy = true;
    Result result = find_from(cursor, half_index, (Anchoring)anchoring);
    cursor->busy = false;
    cursor->finished = result == FAILED;
    return result == FOUND ? match_new(scan, cursor) : result == FAILED ? NULL : Py_NewRef(Py_None);
}

PyObject *cursor_find(Iterator *cursor, PyObject *const *args, Py_ssize_t count) {
    Turn turn;
    turn_begin(&turn, cursor->scan.searcher);
    PyObject *match = find(cursor, args, count);
    turn_end(&turn);
    return match;
}
