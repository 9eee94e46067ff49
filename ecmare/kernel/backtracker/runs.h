/* Long repeats of one set: where their runs end, and which of their stops are worth trying. */
#pragma once

#include "machine.h"

/* Return where the run of `set` from `pos` ends, at `end` at the latest; -1 on error. */
Py_ssize_t run_end(Machine *m, const CharSet *set, Py_ssize_t pos, Py_ssize_t end);

/* As `run_end`, but cached in the memo, so `a{1000}` tried at each start reads its run once. */
Py_ssize_t run_end_remembered(Machine *m, const Instruction *in, Py_ssize_t pos, Py_ssize_t end);

/* Return where the run that ends at `pos` starts, at `lowest` at the earliest. It needs no memo. */
Py_ssize_t run_start(Machine *m, const Instruction *in, Py_ssize_t pos, Py_ssize_t lowest);

/* The stop in a FRAME_FIRST_STOP or a FRAME_STOP has failed. Move on, if there is another. */
bool run_next_stop(Machine *m, Frame *frame);

/* For a program that is one run, such as \s+, starting the backtracker costs more than the match.
 * Find such a match if it lies wholly near `start`, and say whether it did. */
bool run_match_nearby(Machine *m, Py_ssize_t start);
