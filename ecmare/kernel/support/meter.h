/* A meter counts a scan's work in *steps*: about one for each instruction or character. Polling it
 * lets a long scan notice its timeout and Ctrl-C, and share the GIL with other threads. */
#pragma once

#include "state.h"

typedef struct {
    const ModuleState *state;
    int64_t steps;           /* The work done so far, in instructions and characters. */
    int64_t earlier_steps;   /* The same pattern's steps in earlier scans. */
    size_t bytes;            /* The working memory in use. */
    double deadline;         /* 0 for none. */
    double since;            /* When this stretch of polling began; 0 before its first poll. */
    PyThreadState *released; /* Set while other threads have the GIL. */
} Meter;

void meter_set_timeout(Meter *meter, double seconds);

/* Set the timeout from a Python float or None. `most` caps it, unless that is 0. */
int meter_take_timeout(Meter *meter, PyObject *seconds, double most);

/* Return the time by which half of what is left will be gone, or 0 if there is no deadline. */
double meter_halfway(const Meter *meter);

/* Tell whether the clock has passed `time`. A `time` of 0 means never. */
bool meter_is_past(double time);

/* Check the deadline and signals, and let go of the GIL once a scan has proved long. */
int meter_poll(Meter *meter);

/* Count some steps, and poll if they complete a chunk. */
static inline int meter_spend(Meter *meter, int64_t steps) {
    int64_t before = meter->steps;
    meter->steps += steps;
    return RARELY((before ^ meter->steps) >= CHUNK) ? meter_poll(meter) : 0;
}

/* Check the deadline and signals, for code that has to keep the GIL. */
int meter_check(const Meter *meter);

/* Take the GIL back. Anything that touches Python after a poll calls this first. */
static inline void meter_resume(Meter *meter) {
    if (RARELY(meter->released)) {
        PyEval_RestoreThread(meter->released);
        meter->released = NULL;
    }
    meter->since = 0;
}

/* The time left, as a float or None, to pass to Python. */
PyObject *meter_seconds_left(const Meter *meter);

/* Raise the error for passing WORKING_MEMORY if `over_limit`, else MemoryError. Returns -1. */
int meter_out_of_memory(Meter *meter, bool over_limit);
