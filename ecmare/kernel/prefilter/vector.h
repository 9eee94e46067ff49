/* The scans that are written with SIMD, in AVX2 or NEON. Each caller keeps a portable loop too. */
#pragma once

#include "filter.h"

#if HAS_VECTORS
/* These return the start of the first candidate that lies wholly from `pos` to `end`, or -1.
 * `vector_find_run` lets through every character beyond ASCII if the run's set has any. */
Py_ssize_t vector_find_probes(const Filter *filter, Text text, Py_ssize_t pos, Py_ssize_t end);
Py_ssize_t vector_find_run(const Filter *filter, Text text, Py_ssize_t pos, Py_ssize_t end);

/* Skip characters that are surely in `set`, in blocks of 16, and return where that stops. */
Py_ssize_t vector_skip(const CharSet *set, const void *data, int width, Py_ssize_t pos,
                       Py_ssize_t end);

/* As `narrow`, in narrow.h. */
bool vector_narrow(Text text, int length, uint8_t *bytes);
#endif
