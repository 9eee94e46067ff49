/* The module's state. Each import has its own, so that a second one, perhaps in another
 * interpreter, leaves the first as it was. The kernel has no mutable global variable. */
#pragma once

#include "turn.h"

typedef struct {
    /* References to objects, which module.c visits as an array. */
    PyTypeObject *program_type, *view_type, *export_type, *iterator_type;
    PyObject *limit_error, *timeout_error;
    /* Interned names of attributes. A new string for each call would stay in Python's cache of
     * lookups. */
    PyObject *template_name, *index_name, *match_name, *groups_name;

    /* A dead iterator's memory, for reuse. On a short text, allocating one is much of the call.
     * Only the GIL guards it, so a free-threaded Python has none. */
    void *spare_iterator;
} ModuleState;
