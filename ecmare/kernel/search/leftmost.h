/* Finding the leftmost match with a DFA that runs only forwards.
 *
 * A seeking scan finds the first position where any match ends, and the last one before that where
 * none was under way. The leftmost match starts between the two, nearly always at the earlier. A
 * scan from one start then finds its end. So seeking needs no order among its threads, which keeps
 * its states few, and no program is needed for reading backwards. */
#pragma once

#include "../backtracker/job.h"
#include "../dfa/subsets.h"

/* Do a job that starts at the first instruction, and put its match in `span`. No match is longer
 * than `longest`. On giving up, it leaves `job->start` at the first start not ruled out. */
Result leftmost_match(Pass *pass, Job *job, FilterPace *pace, Py_ssize_t longest, Py_ssize_t *span);
