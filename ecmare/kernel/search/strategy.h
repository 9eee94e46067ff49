/* Choosing how to search. A pattern starts on a plain program, and gets a tuned one once its steps
 * have cost about as much as tuning will. Either runs on the backtracker, or on a DFA while that
 * pays, as account.h explains. If the steps grow faster than the text covered, the scan tries the
 * DFA at once, and failing that starts the memo, which is what keeps it linear. */
#pragma once

#include "scan.h"

/* On FOUND, the span is in the first two registers, and `scan->groups` tells of the rest. If the
 * window moves, `*start` is changed to match. */
Result scan_find(Scan *scan, Py_ssize_t *start, Anchoring anchoring);

/* Run a job on the backtracker to its end, tuning the program or starting the memo as needed. */
Result scan_backtrack(Scan *scan, Job *job);
