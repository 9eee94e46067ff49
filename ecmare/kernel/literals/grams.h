/* Where in a block of bytes one of many literals may start.
 *
 * A *gram* is a few bytes in a row. The *first look* asks a table of hashes whether a gram is near
 * the start of a literal. If the literals are long enough, it is taken only every few positions.
 * Where it passes, the *second look* hashes a literal's *head*: its first bytes, up to eight. */
#pragma once

#include "../support/common.h"

/* A block has up to GRAM_BLOCK starts, and GRAM_OVERLAP bytes after them may be read. */
enum { LONGEST_GRAM = 8, GRAM_BLOCK = 4096, GRAM_OVERLAP = 64 };

/* A pass over a block. Short literals have their own, or they would shorten every gram. */
typedef struct {
    int length, stride; /* The first look's gram length, and the gap between looks. */
    int head_count;
    uint64_t heads[LONGEST_GRAM]; /* A mask for each length of head among its literals. */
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
