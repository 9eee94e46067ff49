/* A *view* is a stretch of text, transcoded to the units that a pattern reads: code points in
 * Unicode mode, and UTF-16 code units otherwise. Most texts need no view, and are read in place. */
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

/* Count what transcoding would change: surrogate pairs if `unicode`, or else astral characters.
 * `meter` may be NULL. */
Py_ssize_t count_changes(Text text, bool unicode, const Meter *meter);

/* Set `*view` to a new reference to the view of `text` from `offset` on, or to NULL if that is
 * already spelt as wanted. */
int view_of(Text text, Py_ssize_t offset, bool unicode, const Meter *meter, View **view);

/* Convert an index. One inside a character moves to its start, or to its end if `widen`. */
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
