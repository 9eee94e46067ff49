/* On a free-threaded Python, threads take *turns* with a pattern, and with its iterators and
 * matches.
 *
 * A turn is a critical section, which Python suspends wherever it would let go of the GIL. So what
 * the kernel says is done "with the GIL" is done there in a turn, and long scans still run side by
 * side. Turns with one object may nest. Where there is a GIL, they cost nothing. */
#pragma once

#include "common.h"

#ifdef Py_GIL_DISABLED
enum { IS_FREE_THREADED = true };
typedef PyCriticalSection Turn;

static inline void turn_begin(Turn *turn, const void *object) {
    PyCriticalSection_Begin(turn, (PyObject *)object);
}

static inline void turn_end(Turn *turn) {
    PyCriticalSection_End(turn);
}
#else
enum { IS_FREE_THREADED = false };
typedef char Turn;

static inline void turn_begin(Turn *Py_UNUSED(turn), const void *Py_UNUSED(object)) {}
static inline void turn_end(Turn *Py_UNUSED(turn)) {}
#endif
