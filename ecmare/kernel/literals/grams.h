/* Where in a block of bytes one of many literals may start.
 *
 * A *gram* is a few bytes in a row. A table, by their hashes, tells which are near the start of a
 * literal. If the literals are long enough, only every few positions are looked up.
 * A place that passes is looked up again, by as much of a literal's start as a gram can hold. */
#pragma once

#include "../support/common.h"

/* A block has up to GRAM_BLOCK starts, and GRAM_OVERLAP bytes after them may be read. */
enum { LONGEST_GRAM = 8, GRAM_BLOCK = 4096, GRAM_OVERLAP = 64 };

/* A pass over a block. The short literals have their own, so as not to weaken the others'. */
typedef struct {
    int length, stride; /* Of the first look. */
    int head_count;
    uint64_t heads[LONGEST_GRAM]; /* A mask for each length of its literals, up to a gram's. */
} GramPass;

typedef struct {
    uint8_t *table;
    int shift;
    GramPass passes[2];
} Grams;

/* `literals` is a tuple of bytes, none empty. False if there is no memory. */
bool grams_init(Grams *grams, PyObject *literals);
void grams_free(Grams *grams);

/* Set each of `count` marks to whether a literal may start there. */
void grams_mark(const Grams *grams, const uint8_t *block, int count, uint8_t *marks);
