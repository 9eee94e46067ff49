/* One pass over a text for many literals. A block of it is folded to bytes, grams.c marks where a
 * literal may start there, and the trie tells which do. */
#pragma once

#include "../support/charset.h"
#include "../support/meter.h"
#include "grams.h"
#include "members.h"
#include "trie.h"

typedef struct {
    PyObject_HEAD
    const ModuleState *state;
    PyObject *literals; /* The trie points into these. */
    Trie trie;
    Grams grams;
    Members members; /* Empty unless `candidates` is to be called. */
    int is_bytes, folds, vectors;
    CharMap shifts; /* From each character to its folded case; empty if only ASCII has case. */
    long long steps;
} Literals;

/* One pass in progress. At most one of `seen` and `edges` is set. */
typedef struct {
    const Literals *self;
    Text text;
    Meter meter;
    Py_ssize_t next;      /* The first start that is still of interest. */
    uint8_t *seen;        /* A bit for each literal, if only its first hit is wanted. */
    const uint8_t *edges; /* If only the ends of lines are wanted: what may stand beside a hit. */
    Hit *hits;
    size_t hit_count, hit_capacity;
    Py_ssize_t origin; /* Where in the text the block is from. */
    uint8_t block[GRAM_BLOCK + GRAM_OVERLAP];
    int block_length;
} Sweep;

/* Gather the hits that start from `s->next` up to `stop`, in order. It may let go of the GIL. */
int sweep(Sweep *s, Py_ssize_t stop);
