/* What one run of the backtracker or the DFA is asked to do. */
#pragma once

#include "machine.h"

typedef enum {
    GOAL_MATCH, /* The match that the program's `choice` asks for, with its groups. */
    GOAL_ANY,   /* Whether there is a match. The memo then records successes too. */
    GOAL_ENDS,  /* The end of every match from the start, added to `ends`. */
} Goal;

/* A set of positions from `base` on. */
typedef struct {
    uint64_t *words;
    Py_ssize_t base, lowest, highest;
} Ends;

typedef struct {
    Py_ssize_t start, last_start; /* The starts to try. `start` moves on with each attempt. */
    Py_ssize_t end;               /* Nothing past this is consumed. */
    bool must_reach_end, must_consume;
    Py_ssize_t guess_end; /* No GUESS goes past this. */
    Goal goal;
    int32_t entry; /* The first instruction. A LOOK_END outside any lookaround is a match. */
    const Instruction *exit; /* A PART_END that is a match too, or NULL. */
    Ends *ends;
    Machine *lookarounds; /* If set, this machine runs the lookarounds, which can see past `end`. */
    /* If set, it is asked now and then, perhaps without the GIL, whether to give up. */
    bool (*should_stop)(Machine *m);
} Job;
