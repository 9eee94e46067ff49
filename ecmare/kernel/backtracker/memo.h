/* What the backtracker has learnt about each (state, position): that it fails, or succeeds.
 *
 * A state is a number. Those of plain instructions are given; `memo_refine` makes a new one from an
 * old one and a detail, such as the count of a loop round the instruction.
 */
#pragma once

#include "../support/meter.h"

typedef enum { UNKNOWN, FAILS, SUCCEEDS } Verdict;

typedef struct {
    uint64_t key;
    uint64_t fails, succeeds; /* A bit for each of 64 positions; for a refinement, its number. */
} MemoEntry;

typedef struct {
    MemoEntry *entries;
    size_t capacity, used;
} MemoTable;

/* Every character from `start` up to `end` is in `set`. */
typedef struct {
    const void *set;
    Py_ssize_t start, end;
} Run;

/* The rest of the pattern fails after a repeat in `state` stops anywhere from `low` to `high`. */
typedef struct {
    int32_t state; /* 0 for none. */
    Py_ssize_t low, high;
} FailedStops;

enum { KNOWN_RUNS = 16 };

typedef struct {
    MemoTable verdicts, refinements;
    /* Caches for the repeats with a maximum, hashed by instruction. From one start to the next,
     * their runs and their failed stops are nearly the same. */
    Run runs[KNOWN_RUNS];
    FailedStops stops[KNOWN_RUNS];
    int32_t state_count;
    Py_ssize_t horizon; /* Nothing will be asked about the positions before this. */
    Meter *meter;
} Memo;

/* Returns NULL with an error set if there is no memory. */
Memo *memo_new(int32_t given_states, Meter *meter);
void memo_free(Memo *memo);

/* Returns -1 on error. */
int32_t memo_refine(Memo *memo, int32_t state, uint64_t detail);
Verdict memo_get(const Memo *memo, int32_t state, Py_ssize_t pos);
int memo_set(Memo *memo, int32_t state, Py_ssize_t first, Py_ssize_t last, Verdict verdict);
