/* A program read as an NFA, whose threads all take one character at once.
 *
 * A thread is an instruction, with the counts of the repeats that it is in. It is known by a
 * number, which for a thread with no counts is that of its instruction. Counts are never multiplied
 * out: a thread exists only once a text has led to it. */
#pragma once

#include "../program/program.h"
#include "../support/index.h"
#include "table.h"

/* A configuration: an instruction with its counts. `count` is how much a repeat of a set has taken.
 * `outer` is -1, or the number of a configuration that stands for the enclosing loop: its LOOP, and
 * the iterations done. */
typedef struct {
    int32_t pc, outer;
    int64_t count;
} Config;

typedef struct {
    Config config;
    int32_t shape; /* The thread that is this one with no optional iteration taken. */
} Counted;

/* Notes on one thread. `visited`, `listed` and `shaped` hold the number of the step in which they
 * were last set, so a new step need not clear them. */
typedef struct {
    uint32_t visited[2]; /* By whether the path had an empty iteration open. */
    uint32_t listed;     /* It is among the threads after the step. */
    uint32_t shaped;     /* A thread of this shape is listed, at `champion`. */
    uint32_t champion;
    /* For a repeat of a set, the thread after one more character; 0 if unknown. */
    int32_t successor;
} Marks;

typedef struct {
    Config config;
    int32_t empty; /* How many of the optional iterations round it have consumed nothing. */
} Path;

typedef struct {
    const Program *program;
    Marks *marks;     /* For each thread. */
    Counted *counted; /* For each thread past the program's length. */
    Index index;
    size_t counted_count, counted_capacity, marks_capacity;
    Path *paths; /* Those that the current step has yet to follow. */
    size_t path_count, path_capacity;
    uint32_t step;
    /* Whether the threads are in a backtracker's order of priority, where a match drops later ones.
     */
    bool ordered;
    bool at_last_line_feed; /* Whether the step is over a line feed that ends the text. */
    int32_t *threads;       /* Those that are alive after the step. */
    size_t thread_count, thread_capacity;
    bool accepts; /* Whether a match ends before the character. */
    bool full;    /* Whether memory ran short, which spoils the step. */
} Nfa;

/* False if there is no memory. `nfa` must be zeroed, and freed either way. */
bool nfa_init(Nfa *nfa, const Program *program);
void nfa_free(Nfa *nfa);

/* The memory that the threads with counts take up. */
size_t nfa_bytes(const Nfa *nfa);

/* Begin a step, with no threads after it. */
void nfa_begin(Nfa *nfa, bool ordered);

/* List a thread after the step, unless one that is listed already matches all that it would. */
void nfa_add(Nfa *nfa, int32_t thread);

/* Return the character that a thread at a CHAR waits for, or -1 for any other thread. */
int32_t nfa_wanted(const Nfa *nfa, int32_t thread);

/* Take one thread over the character `next`. `before` is the character before. */
Result nfa_advance(Nfa *nfa, Pass *pass, int32_t thread, Py_UCS4 before, Py_UCS4 next);
