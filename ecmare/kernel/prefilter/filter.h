/* Prefilters: fast scans for the places near which a match must lie. */
#pragma once

#include "../support/charset.h"

enum { MOST_PROBES = 8, MOST_REACH = 32, MOST_LEADS = 4 };

/* What a candidate is. As in ecmare/compiler/prefilter.py. */
typedef enum {
    FILTER_NONE,
    FILTER_RUN,    /* `reach` characters that are all in `run`. */
    FILTER_PROBES, /* `reach` characters on which the probes share a bit; in `run` if any. */
    FILTER_END,    /* The end of the text. */
} FilterKind;

/* A test of the low byte of one character. Each bit of the tables is one group of strings. */
typedef struct {
    uint8_t low[16], high[16];
    Py_ssize_t offset;
    uint8_t mask, bits; /* Every byte that passes has `bits` under `mask`. */
} Probe;

/* Up to `most` characters of a set. */
typedef struct {
    const CharSet *set;
    Py_ssize_t most;
} Lead;

/* Every match holds a candidate, after a lead-in of at least `least_lead` characters. `leads` are
 * the lead-in's stretches, from the candidate backwards. */
typedef struct {
    FilterKind kind;
    bool vectors; /* Whether it may scan with them. */
    Py_ssize_t reach, least_lead;
    const CharSet *run;
    int lead_count, probe_count;
    int eager_count; /* The later probes are tried only where the eager ones pass. */
    Lead leads[MOST_LEADS];
    Probe probes[MOST_PROBES];
    bool nearly_exact; /* Whether the masks of the first two probes let few bytes through. */
    /* For where there are no vectors: the first two probes by whole bytes, and the one byte that
     * the first lets through, or -1. */
    uint8_t by_byte[2][256];
    int only_byte;
} Filter;

int filter_load(Filter *filter, PyObject *description, const CharSet *sets, Py_ssize_t set_count);

static inline uint8_t groups_passed(const Probe *probe, Py_UCS4 c) {
    return probe->low[c & 15] & probe->high[c >> 4 & 15];
}
