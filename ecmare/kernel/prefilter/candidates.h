/* Scanning a text with a prefilter, for the starts from which a match is possible. */
#pragma once

#include "../support/meter.h"
#include "filter.h"

/* Where candidates are dense, a prefilter costs more than it saves. It then *rests*: it lets every
 * start through, up to the position `rests_until`. */
typedef struct {
    int short_skips; /* How many scans in a row skipped little. */
    Py_ssize_t rests_until;
    int64_t savings; /* The steps that its skips save a DFA, or would if one ran. */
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
