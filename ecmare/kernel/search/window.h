/* Windows. Where a pattern can tell how astral characters are spelt, it must see the text
 * transcoded. So that a call costs only what it reads, only a window round its start is transcoded.
 * The engines take the window for the whole text, and say how far they read. If they reached an
 * edge of the window that is not the text's, the search is made again in a larger one. */
#pragma once

#include "scan.h"

static inline bool window_is_partial(const Window *window) {
    return window->cut_short || window->from > 0;
}

/* Each of these changes `*start` from a position in the old window to one in the new. */
int window_open(Scan *scan, Py_ssize_t *start, bool half);
int window_move(Scan *scan, Py_ssize_t *start);
int window_cover_all(Scan *scan, Py_ssize_t *start);

/* Tell whether the search from `start` stayed clear of the window's own edges. */
bool window_sufficed(const Scan *scan, Py_ssize_t start);

/* Go on to the character at `index` of the string, or its second half, and set `*start` to it. */
int window_seek(Scan *scan, Py_ssize_t index, bool half, Py_ssize_t *start);

/* Do as `window_seek` does. After a jump that is longer than the window, that is small again. */
int window_jump(Scan *scan, Py_ssize_t index, bool half, Py_ssize_t *start);
