/* All that the kernel's objects share. Each import of the module has its own, so that a second one,
 * perhaps in another interpreter, leaves the first as it was. No file has a variable of its own. */
#pragma once

#include "common.h"

/* It holds only references, which module.c visits as an array. */
typedef struct {
    PyTypeObject *program_type, *view_type, *export_type, *iterator_type, *match_type;
    PyObject *limit_error, *timeout_error;
    /* Interned names of attributes. A new string for each call would stay in Python's cache of
     * lookups. */
    PyObject *template_name, *index_name, *match_name, *groups_name;
} ModuleState;
