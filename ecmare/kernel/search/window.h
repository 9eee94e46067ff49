/* Windows. Where a pattern can tell how astral characters are spelt, it must see it transcoded.
 * So that a call costs only what it reads, that is done to a window round its start. The engines
 * take the window for the whole text, and say how far they read. If that was to an edge which the
 * text does not have, the search is made again in a larger window. */
#pragma once

#include "scan.h"

static inline bool window_is_partial(const Window *window) {
    return window->cut_short || window->from > 0;
}

/* Each of these changes `*start` from a position in the old window to one in the new. */
int window_open(Scan *scan, Py_ssize_t *start, bool half);
bool window_sufficed(const Scan *scan, Py_ssize_t start);
int window_move(Scan *scan, Py_ssize_t *start);
int window_cover_all(Scan *scan, Py_ssize_t *start);

/* Go on to the character at `index` of the string, or its second half, and set `*start` to it. */
int window_seek(Scan *scan, Py_ssize_t index, bool half, Py_ssize_t *start);
