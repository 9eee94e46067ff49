/* A stretch of text transcoded so that each of its characters is one character to the pattern.
 * ecmare/unicode/utf16.py explains why. Most texts need no view, and are read in place. */
#pragma once

#include "../support/meter.h"

typedef struct {
    PyObject_VAR_HEAD
    PyObject *characters;
    Py_ssize_t offset;   /* Where in the text it begins. */
    bool unicode;        /* Pairs are joined; otherwise astral characters are split. */
    Py_ssize_t starts[]; /* Where in the view each transcoded character starts. */
} View;

extern PyType_Spec view_spec;

/* Count the pairs if `unicode`, or else the astral characters. `meter` may be NULL. */
Py_ssize_t count_changes(Text text, bool unicode, const Meter *meter);

/* Set `*view` to a new reference to the view of `text` from `offset` on, or to NULL if that is
 * already spelt as wanted. */
int view_of(Text text, Py_ssize_t offset, bool unicode, const Meter *meter, View **view);

/* An index inside a character of the other spelling moves to its start, or its end if `widen`. */
Py_ssize_t view_to_text(const View *view, Py_ssize_t index, bool widen);
Py_ssize_t view_from_text(const View *view, Py_ssize_t index);

/* Tell whether an index lies between the halves of a character. `view` may be NULL. */
static inline bool view_splits(const View *view, Py_ssize_t index) {
    return view && view_to_text(view, index, false) != view_to_text(view, index, true);
}

/* Join the surrogate pairs in `string`. Takes over its reference, which may be NULL. */
PyObject *with_pairs_joined(PyObject *string);

static inline PyObject *slice_joined(PyObject *string, Py_ssize_t start, Py_ssize_t end) {
    PyObject *slice = PyUnicode_Substring(string, start, end);
    return PyUnicode_KIND(string) == 1 ? slice : with_pairs_joined(slice);
}
