/* What the backtracker has learnt about each (state, position): that it fails, or succeeds.
 *
 * A state is a number. Those of plain instructions are given; `memo_refine` makes a new one from an
 * old one and a detail, such as the count of a loop round the instruction.
 *
 * A state succeeds if it leads to the end of its lookaround or atomic group. Its *outcome* is what
 * the rest of that path wrote: groups, and the atomic group's end. A later path that meets the
 * state makes the same writes, and skips the rest.
 */
#pragma once

#include "../support/meter.h"

typedef enum { UNKNOWN, FAILS, SUCCEEDS } Verdict;

typedef struct {
    uint64_t key;
    /* For verdicts, each has a bit for each of 64 positions. In the other tables the first is a
     * number: that of a state, or of an outcome. */
    union {
        uint64_t fails, number;
    };
    uint64_t succeeds;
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

/* An outcome is the number of its first write, or 0 for none. Outcomes share their tails. */
typedef struct {
    int32_t index, next;
    Py_ssize_t value;
} Write;

enum { KNOWN_RUNS = 16 };

typedef struct {
    MemoTable verdicts, refinements;
    /* A block of 64 positions mostly has one outcome. Any other is kept under its own position. */
    MemoTable outcomes, odd_outcomes;
    Write *writes;
    size_t write_count, write_capacity;
    Py_ssize_t last_with_outcome; /* No position past this has one. */
    /* Caches for the repeats with a maximum, hashed by instruction. From one start to the next,
     * their runs and their failed stops are nearly the same. */
    Run runs[KNOWN_RUNS];
    FailedStops stops[KNOWN_RUNS];
    int32_t state_count;
    Py_ssize_t horizon; /* Nothing will be asked about the positions before this. */
    Meter *meter;
    /* For each register, the last of the walks over the stack in which a write to it was met. */
    int64_t walk, met_in[];
} Memo;

/* Returns NULL with an error set if there is no memory. */
Memo *memo_new(int32_t given_states, Py_ssize_t register_count, Meter *meter);
void memo_free(Memo *memo);
size_t memo_bytes(const Memo *memo);

/* Forget all that was learnt. The states that were given out stay distinct from later ones. */
int memo_forget(Memo *memo);

/* Promise that no position before `horizon` will be asked about. */
static inline void memo_advance(Memo *memo, Py_ssize_t horizon) {
    memo->horizon = horizon;
    if (horizon > memo->last_with_outcome)
        memo->write_count = 0;
}

/* Returns -1 on error. */
int32_t memo_refine(Memo *memo, int32_t state, uint64_t detail);
Verdict memo_get(const Memo *memo, int32_t state, Py_ssize_t pos);
int memo_set(Memo *memo, int32_t state, Py_ssize_t first, Py_ssize_t last, Verdict verdict);

/* Return the outcome that is `rest` and one more write, or -1 on error. */
int32_t memo_add_write(Memo *memo, int32_t rest, int32_t index, Py_ssize_t value);
int32_t memo_outcome(const Memo *memo, int32_t state, Py_ssize_t pos);
int memo_succeed(Memo *memo, int32_t state, Py_ssize_t first, Py_ssize_t last, int32_t outcome);
