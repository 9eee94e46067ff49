/* Scanning a text with a prefilter, for the starts from which a match is possible. */
#pragma once

#include "../support/meter.h"
#include "filter.h"

/* Where candidates are dense, a filter costs more than it saves, and so it rests for a while. */
typedef struct {
    int short_skips; /* In a row. */
    Py_ssize_t rests_until;
    int64_t savings; /* The steps that it has spared a DFA, or would have. */
} FilterPace;

Result filter_scan(const Filter *filter, FilterPace *pace, Text text, Meter *meter,
                   Py_ssize_t *first, Py_ssize_t *last);

/* Narrow the starts from `*first` on to the next stretch, `*first` to `*last`, that can match. */
static inline Result filter_next(const Filter *filter, FilterPace *pace, Text text, Meter *meter,
                                 Py_ssize_t *first, Py_ssize_t *last) {
    if (*first >= pace->rests_until)
        return filter_scan(filter, pace, text, meter, first, last);
    *last = pace->rests_until;
    return FOUND;
}
