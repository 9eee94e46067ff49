/* A DFA built from a program by the subset construction, a cell at a time. */
#pragma once

#include "../program/program.h"
#include "dfa.h"

/* The kinds of state. A mode's number is also that of its start row. */
typedef enum {
    MODE_ORDERED, /* From one start, in JavaScript's order: the last match is the one it chooses. */
    MODE_ALL,     /* Every path, in no order: the last match is the longest. */
    MODE_SEEKING, /* Every path, and a new start before each character, until a match ends. */
    MODE_COUNT
} Mode;

/* Return a new table, or NULL if there can be none. It raises nothing. */
Table *subsets_new(Program *program, Meter *meter);
const Program *subsets_program(const Table *table);

/* Tell whether the table has run out of room. It can then build nothing more. */
bool subsets_is_full(const Table *table);
