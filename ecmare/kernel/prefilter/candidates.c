#include "candidates.h"
#include "vector.h"

/* What it costs to start and stop a scan, in the backtracker's steps. */
enum { STEPS_PER_CANDIDATE = 8 };
/* After PATIENCE skips in a row shorter than SHORT_SKIP, a prefilter rests for REST characters. */
enum { PATIENCE = 4, SHORT_SKIP = 12, REST = 256 };

/* Find a run. Each try reads from its far end, so one outsider rules out every earlier start. */
SPECIALIZED Py_ssize_t portable_run(const Filter *filter, const void *data, int width,
                                    Py_ssize_t pos, Py_ssize_t end) {
    while (pos + filter->reach <= end) {
        Py_ssize_t i = pos + filter->reach - 1;
        while (i >= pos && charset_has(filter->run, read_char(data, width, i)))
            i--;
        if (i < pos)
            return pos;
        pos = i + 1;
    }
    return -1;
}

/* Tell whether memchr can find the first probe. In a wide text, a byte below 0x10 may be the high
 * byte of nearly every character, as 0x04 is in Russian. */
static inline bool has_only_byte(const Filter *filter, int width) {
    return filter->only_byte >= (width == 1 ? 0 : 0x10);
}

/* Return the first start from `pos` on that the first probes let through, or any from `stop` on. */
SPECIALIZED Py_ssize_t portable_skip(const Filter *filter, const char *data, int width,
                                     Py_ssize_t pos, Py_ssize_t stop) {
    const char *first = data + filter->probes[0].offset * width;
    const char *second = data + filter->probes[filter->probe_count > 1].offset * width;
    if (has_only_byte(filter, width)) {
        const char *found = memchr(first + pos * width, filter->only_byte, (stop - pos) * width);
        return found ? (found - first) / width : stop;
    }
    for (; pos + 8 <= stop; pos += 8) {
        uint8_t groups = 0;
        for (int i = 0; i < 8; i++)
            groups |= filter->by_byte[0][read_char(first, width, pos + i) & 0xFF] &
                      filter->by_byte[1][read_char(second, width, pos + i) & 0xFF];
        if (groups)
            break;
    }
    while (pos < stop && !filter->by_byte[0][read_char(first, width, pos) & 0xFF])
        pos++;
    return pos;
}

SPECIALIZED Py_ssize_t portable_candidate(const Filter *filter, const void *data, int width,
                                          Py_ssize_t pos, Py_ssize_t end) {
    if (filter->kind == FILTER_RUN)
        return portable_run(filter, data, width, pos, end);
    for (Py_ssize_t stop = end - filter->reach + 1;
         pos < stop && (pos = portable_skip(filter, data, width, pos, stop)) < stop; pos++) {
        uint8_t groups = 0xFF;
        for (int i = 0; groups && i < filter->probe_count; i++)
            groups &= groups_passed(&filter->probes[i],
                                    read_char(data, width, pos + filter->probes[i].offset));
        if (groups)
            return pos;
    }
    return -1;
}

static inline Py_ssize_t find_unconfirmed(const Filter *filter, Text text, Py_ssize_t pos,
                                          Py_ssize_t end) {
#if HAS_VECTORS
    /* For one byte alone, nothing beats the C library. */
    if (filter->vectors && !(filter->probe_count == 1 && has_only_byte(filter, text.width)))
        return (filter->kind == FILTER_RUN ? vector_find_run : vector_find_probes)(filter, text,
                                                                                   pos, end);
#endif
    return text.width == 1   ? portable_candidate(filter, text.data, 1, pos, end)
           : text.width == 2 ? portable_candidate(filter, text.data, 2, pos, end)
                             : portable_candidate(filter, text.data, 4, pos, end);
}

/* Return the start of the first candidate that lies wholly from `pos` to `end`, or -1. */
static Py_ssize_t find_candidate(const Filter *filter, Text text, Py_ssize_t pos, Py_ssize_t end) {
    while ((pos = find_unconfirmed(filter, text, pos, end)) >= 0 && filter->kind == FILTER_PROBES &&
           filter->run) {
        Py_ssize_t member = pos, stop = pos + filter->reach;
#if HAS_VECTORS
        if (filter->vectors)
            member = vector_skip(filter->run, text.data, text.width, pos, stop);
#endif
        while (member < stop && charset_has(filter->run, read_char(text.data, text.width, member)))
            member++;
        if (member == stop)
            break;
        pos = member + 1;
    }
    return pos;
}

/* Return the earliest start, from `first` on, of a lead-in that ends at `pos`; or -1 on error.
 * One that ends at a later candidate can start no earlier. */
static Py_ssize_t walk_back(const Filter *filter, Text text, Meter *meter, Py_ssize_t first,
                            Py_ssize_t pos) {
    for (const Lead *lead = filter->leads; lead < filter->leads + filter->lead_count; lead++) {
        Py_ssize_t from = pos, earliest = Py_MAX(first, pos - lead->most);
        if (charset_has_all(lead->set, text.width))
            from = pos = earliest;
        while (pos > earliest && charset_has(lead->set, read_char(text.data, text.width, pos - 1)))
            if (RARELY(--pos % CHUNK == 0) && meter_poll(meter) < 0)
                return -1;
        meter->steps += (from - pos) / 2;
    }
    return pos;
}

Result filter_scan(const Filter *filter, FilterPace *pace, Text text, Meter *meter,
                   Py_ssize_t *first, Py_ssize_t *last) {
    if (filter->least_lead > text.length - *first)
        return NOT_FOUND;
    Py_ssize_t found = text.length;
    for (Py_ssize_t pos = *first + filter->least_lead; filter->kind != FILTER_END; pos += CHUNK) {
        Py_ssize_t end = Py_MIN(text.length, pos + CHUNK + filter->reach);
        found = find_candidate(filter, text, pos, end);
        meter->steps += ((found < 0 ? end : found) - pos) / 16 + STEPS_PER_CANDIDATE;
        if (found >= 0)
            break;
        if (end == text.length)
            return NOT_FOUND;
        if (meter_poll(meter) < 0)
            return FAILED;
    }
    *last = found - filter->least_lead;
    pace->short_skips = *last - *first < SHORT_SKIP ? Py_MIN(pace->short_skips + 1, PATIENCE) : 0;
    if (pace->short_skips == PATIENCE)
        pace->rests_until = found + REST;
    Py_ssize_t from = *first;
    *first = walk_back(filter, text, meter, from, found);
    pace->savings += *first - from - (*first - from) / 16 - 3 * STEPS_PER_CANDIDATE;
    return *first < 0 ? FAILED : FOUND;
}
