/* Minterms: the classes of characters that a program cannot tell apart. */
#pragma once

#include "../program/program.h"
#include "table.h"

typedef struct {
    Py_UCS4 *representatives; /* A member of each class. */
    /* Each class's *context*: the first class that no assertion looking behind can tell from it. */
    int32_t *contexts;
    int32_t count;
} Alphabet;

/* Fill `alphabet` and the classes of `table`, which must be zeroed, and freed even on failure. It
 * fails, raising nothing, for want of memory or if the sets are too many and too large. */
bool alphabet_of(const Program *program, Alphabet *alphabet, Table *table, int64_t *steps);
void alphabet_free(Alphabet *alphabet);
