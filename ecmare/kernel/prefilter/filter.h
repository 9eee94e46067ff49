/* A prefilter describes a *candidate*: something rare and quick to find that every match holds,
 * such as the `@` of `\w+@\w+`. The *lead-in* is the part of the match before it. */
#pragma once

#include "../support/charset.h"

enum { MOST_PROBES = 8, MOST_REACH = 32, MOST_LEADS = 4 };

/* What a candidate is. As in ecmare/compiler/prefilter.py. */
typedef enum {
    FILTER_RUN = 1, /* `reach` characters that are all in `run`. */
    FILTER_PROBES,  /* `reach` characters on which the probes share a bit; in `run` if any. */
    FILTER_END,     /* The end of the text. */
} FilterKind;

/* A test of the low byte of the character at `offset` in a candidate. The required literals are put
 * in up to eight groups, a bit each, and a byte passes those in both its nibbles' entries. */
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
    bool vectors; /* Whether it may scan with SIMD. */
    Py_ssize_t reach, least_lead;
    const CharSet *run;
    int lead_count, probe_count;
    int eager_count; /* The probes tried everywhere. The rest, only where those pass. */
    Lead leads[MOST_LEADS];
    Probe probes[MOST_PROBES];
    bool nearly_exact; /* Whether the masks of the first two probes let few bytes through. */
    /* For scanning without SIMD: the first two probes as tables of whole bytes, and the only byte
     * that passes the first probe, or -1 if several do. */
    uint8_t by_byte[2][256];
    int only_byte;
} Filter;

/* Set `*filter` to a new prefilter, unless the description is None. It must be freed even if
 * loading fails. */
int filter_load(Filter **filter, PyObject *description, bool vectors);
void filter_free(Filter *filter);

/* Call `charset_widen` for each of its sets. */
int filter_widen(const Filter *filter);

static inline uint8_t groups_passed(const Probe *probe, Py_UCS4 c) {
    return probe->low[c & 15] & probe->high[c >> 4 & 15];
}
