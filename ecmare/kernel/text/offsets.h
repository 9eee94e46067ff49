/* Converting between Python's indexes and JavaScript's offsets, which count UTF-16 code units, and
 * finding surrogate pairs. Each takes a pass over a text, so what is learnt is cached. */
#pragma once

#include "../support/common.h"

/* That cache, for the last few long texts. It keeps no text alive. */
typedef struct Bookmarks Bookmarks;

/* `*bookmarks` is NULL until one is needed, and is to be freed with PyMem_Free. */
Py_ssize_t offset_of_index(Bookmarks **bookmarks, PyObject *string, Py_ssize_t index);

/* Return the index of the character that holds `offset`, or one past the length if there is no
 * such offset. `*half` tells whether the offset is that of its second half. */
Py_ssize_t index_of_offset(Bookmarks **bookmarks, PyObject *string, Py_ssize_t offset, bool *half);

/* Return `string` with its surrogate pairs joined, which nearly always is `string` itself. */
PyObject *whole_text_joined(Bookmarks **bookmarks, PyObject *string);
