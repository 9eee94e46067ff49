/* The backtracker. */
#pragma once

#include "job.h"

/* On FOUND, the match and its groups are in the machine's registers. */
Result vm_run(Machine *m, Job *job);
