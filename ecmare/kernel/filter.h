/* Prefilters: fast scans for the places near which a match must lie. */
#ifndef ECMARE_FILTER_H
#define ECMARE_FILTER_H

#include "charset.h"
#include "meter.h"

enum { MOST_PROBES = 8, MOST_REACH = 32 };

/* A test of the low byte of one character. Each bit of the tables is one group of strings. */
typedef struct {
    uint8_t low[16], high[16];
    Py_ssize_t offset;
} Probe;

/* A candidate is `reach` characters that are all in `run`, or on which all the probes share a bit.
 * Every match holds one, after a lead-in of `least_lead` to `most_lead` characters of `lead`. */
typedef struct {
    Py_ssize_t reach; /* 0 if there is no filter. */
    const CharSet *run, *lead;
    Py_ssize_t least_lead, most_lead;
    int probe_count, eager_count; /* The later probes are tried only where the eager ones pass. */
    Probe probes[MOST_PROBES];
} Filter;

int filter_load(Filter *filter, PyObject *description, const CharSet *sets, Py_ssize_t set_count);

/* Narrow the starts from `*first` on to the next window, `*first` to `*last`, that can match. */
Result filter_next(const Filter *filter, Text text, Meter *meter, Py_ssize_t *first,
                   Py_ssize_t *last);

#endif
