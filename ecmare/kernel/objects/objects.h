/* The objects that users hold: patterns, iterators and matches. No Python frame lies between a
 * caller and the scan, since on a short text the call is most of the cost. */
#pragma once

#include "../search/groups.h"
#include "../search/lifetime.h"
#include "../search/strategy.h"
#include "../search/window.h"
#include <structmember.h>

typedef struct {
    PyObject_HEAD
    Py_ssize_t next; /* Where the next search starts. */
    size_t searches; /* How many searches it has made. */
    Anchoring anchoring;
    bool must_consume; /* Whether an empty match ended at `next`, where a longer one may start. */
    bool finished, busy, busy_with_groups;
    Scan scan; /* The iterator owns the searcher and the string that this borrows. */
    /* Its matches share this scan to work out their groups, perhaps while `scan` goes on. */
    Scan *for_groups;
    Py_ssize_t *spare_slots;
    /* For a cursor: the half-indexes (see scan.h) of the earliest start that it may be given and of
     * the end of its last match, and how many characters it has had to read again. */
    Py_ssize_t earliest, last_end, reread;
} Iterator;

typedef struct {
    PyObject_VAR_HEAD
    Searcher *searcher;
    Subject subject;
    GroupState groups;
    bool is_deferred; /* Whether it was made without its groups. If not, it never changes. */
    Iterator *source; /* Kept while the groups are unfinished. */
    Py_ssize_t slots[];
} Match;

extern PyType_Spec searcher_spec, iterator_spec, literals_spec;

/* Make a type of matches, given its name and the Python class that has the rest of its methods. */
PyObject *match_type_new(PyObject *module, PyObject *args);
bool is_match_type(const PyTypeObject *type);

Iterator *iterator_new(Searcher *searcher, const Subject *given, bool half);

/* Find the next match, leaving it in the scan's registers. */
Result iterator_advance(Iterator *iterator);

/* Close the scan that matches share for their groups, if there is one. */
static inline void iterator_drop_group_scan(Iterator *iterator) {
    Scan *scan = iterator->for_groups;
    if (RARELY(scan)) {
        iterator->for_groups = NULL;
        scan_close(scan);
        PyMem_Free(scan);
    }
}

/* Widen the window to the whole text, for a call that needs what lies between matches. */
int iterator_cover_all(Iterator *iterator);

/* Return the slots of the match just found with all its groups finished, or NULL on error. */
const Py_ssize_t *iterator_slots(Iterator *iterator);

PyObject *cursor_find(Iterator *cursor, PyObject *const *args, Py_ssize_t count);

PyObject *match_new(const Scan *scan, Iterator *source);

/* Append `item`, taking over its reference, which may be NULL. */
static inline bool append(PyObject *list, PyObject *item) {
    bool appended = item && PyList_Append(list, item) == 0;
    Py_XDECREF(item);
    return appended;
}

/* Return the bytes between two positions, or what is left of them if the buffer has shrunk. */
static inline PyObject *subject_bytes(const Searcher *searcher, const Subject *subject,
                                      Py_ssize_t start, Py_ssize_t end) {
    Text text;
    Export *export = NULL;
    if (subject->export)
        text = bytes_of(subject->string, subject->export);
    else if (read_bytes(searcher->state, subject->string, "the text", &text, &export) < 0)
        return NULL;
    end = Py_MIN(end, text.length), start = Py_MIN(start, end);
    PyObject *bytes = end - start == text.length && PyBytes_CheckExact(subject->string)
                          ? Py_NewRef(subject->string)
                          : PyBytes_FromStringAndSize((const char *)text.data + start, end - start);
    Py_XDECREF(export);
    return bytes;
}

/* Return the str or the bytes between two positions. */
static inline PyObject *subject_slice(const Searcher *searcher, const Subject *subject,
                                      Py_ssize_t start, Py_ssize_t end) {
    return searcher->is_bytes   ? subject_bytes(searcher, subject, start, end)
           : searcher->verbatim ? PyUnicode_Substring(subject->string, start, end)
                                : slice_joined(subject_characters(subject), start, end);
}

/* Tell whether a text can refer to other objects, and so put its holder in a cycle. */
static inline bool may_refer_back(PyObject *string) {
    return !PyUnicode_CheckExact(string) && !PyBytes_CheckExact(string);
}

/* Return the text of the group whose start and end `span` points to, or `absent`. */
static inline PyObject *group_text(Searcher *searcher, const Subject *subject,
                                   const Py_ssize_t *span, PyObject *absent) {
    if (span[0] < 0 || span[1] < 0)
        return Py_NewRef(absent);
    if (searcher->verbatim || RARELY(searcher->is_bytes))
        return subject_slice(searcher, subject, span[0], span[1]);
    PyObject *string = subject->string, *characters = subject_characters(subject);
    Py_ssize_t start = span[0], end = span[1];
    /* Whole characters are quicker to take from the string than to join again. */
    if (subject->view && !view_splits(subject->view, start) && !view_splits(subject->view, end)) {
        start = subject_index(subject, start, false), end = subject_index(subject, end, false);
        characters = string;
    }
    if (characters == string && PyUnicode_KIND(string) > 1 &&
        end - start == PyUnicode_GET_LENGTH(string)) {
        Turn turn;
        turn_begin(&turn, searcher);
        PyObject *whole = whole_text_joined(&searcher->bookmarks, string);
        turn_end(&turn);
        return whole;
    }
    return slice_joined(characters, start, end);
}

/* Return a tuple of the text of each group. */
PyObject *group_texts(Searcher *searcher, const Subject *subject, const Py_ssize_t *slots,
                      PyObject *absent);

/* Of a tuple of groups that share a name, return the first that took part, or else the last. */
Py_ssize_t group_among(PyObject *numbers, const Py_ssize_t *slots, Py_ssize_t group_count);

/* The calls that go through every match, in one turn. `limit` is 0 for none. */
PyObject *collect_matches(Iterator *iterator, Py_ssize_t group_count);
PyObject *collect_tokens(Iterator *iterator, PyObject *kinds, PyTypeObject *token_type);
PyObject *collect_line_ends(Iterator *iterator);
PyObject *collect_pieces(Iterator *iterator, Py_ssize_t limit);

/* This takes its own turns, as it must not hold one while a replacement function runs. */
PyObject *substitute(Iterator *iterator, PyObject *replacement, Py_ssize_t limit,
                     Py_ssize_t *count);

/* Cast any kind of method for a method table. */
#define METHOD(function) ((PyCFunction)(void (*)(void))(function))
