#include "filter.h"
#include "vector.h"

static int load_probe(Probe *probe, PyObject *fields, Py_ssize_t reach) {
    int64_t number;
    if (read_integer(fields, 0, 0, reach - 1, &number) < 0)
        return -1;
    probe->offset = (Py_ssize_t)number;
    for (int i = 0; i < 32; i++) {
        if (read_integer(fields, 1 + i, 0, 255, &number) < 0)
            return -1;
        (i < 16 ? probe->low : probe->high)[i % 16] = (uint8_t)number;
    }
    return 0;
}

/* The description is (reach, run, lead, least_lead, most_lead, eager_count, *probes). */
int filter_load(Filter *filter, PyObject *description, const CharSet *sets, Py_ssize_t set_count) {
    int64_t reach, run, lead, least, most, eager;
    Py_ssize_t probe_count = count_items(description) - 6;
    if (read_integer(description, 0, 1, MOST_REACH, &reach) < 0 ||
        read_integer(description, 1, -1, set_count - 1, &run) < 0 ||
        read_integer(description, 2, 0, set_count - 1, &lead) < 0 ||
        read_integer(description, 3, 0, INT64_MAX, &least) < 0 ||
        read_integer(description, 4, least, INT64_MAX, &most) < 0 ||
        read_integer(description, 5, run < 0, Py_MIN(probe_count, 3), &eager) < 0)
        return -1;
    if (probe_count > MOST_PROBES)
        return malformed("too many probes");
    for (Py_ssize_t i = 0; i < probe_count; i++) {
        PyObject *fields = PySequence_Fast_GET_ITEM(description, 6 + i);
        if (load_probe(&filter->probes[i], fields, (Py_ssize_t)reach) < 0)
            return -1;
    }
    filter->reach = (Py_ssize_t)reach;
    filter->run = run < 0 ? NULL : &sets[run];
    filter->lead = &sets[lead];
    filter->least_lead = (Py_ssize_t)Py_MIN(least, PY_SSIZE_T_MAX / 2);
    filter->most_lead = (Py_ssize_t)Py_MIN(most, PY_SSIZE_T_MAX / 2);
    filter->probe_count = (int)probe_count;
    filter->eager_count = (int)eager;
    return 0;
}

SPECIALIZED Py_ssize_t portable_candidate(const Filter *filter, const void *data, int width,
                                          Py_ssize_t pos, Py_ssize_t end) {
    for (; pos + filter->reach <= end; pos++) {
        if (filter->run) {
            /* Read from the far end: a character outside the set rules out each start before it. */
            Py_ssize_t i = pos + filter->reach - 1;
            while (i >= pos && charset_has(filter->run, read_char(data, width, i)))
                i--;
            if (i < pos)
                return pos;
            pos = i;
        } else {
            uint8_t groups = 0xFF;
            for (int i = 0; groups && i < filter->probe_count; i++) {
                const Probe *probe = &filter->probes[i];
                Py_UCS4 c = read_char(data, width, pos + probe->offset);
                groups &= probe->low[c & 15] & probe->high[c >> 4 & 15];
            }
            if (groups)
                return pos;
        }
    }
    return -1;
}

/* Return the start of the first candidate that lies wholly from `pos` to `end`, or -1. */
static Py_ssize_t find_candidate(const Filter *filter, Text text, Py_ssize_t pos, Py_ssize_t end) {
#if HAS_VECTORS
    if (vectors_enabled)
        return (filter->run ? vector_find_run : vector_find_probes)(filter, text, pos, end);
#endif
    return text.width == 1   ? portable_candidate(filter, text.data, 1, pos, end)
           : text.width == 2 ? portable_candidate(filter, text.data, 2, pos, end)
                             : portable_candidate(filter, text.data, 4, pos, end);
}

Result filter_next(const Filter *filter, Text text, Meter *meter, Py_ssize_t *first,
                   Py_ssize_t *last) {
    if (filter->least_lead > text.length - *first)
        return NOT_FOUND;
    Py_ssize_t found, pos = *first + filter->least_lead;
    for (;; pos += CHUNK) {
        Py_ssize_t end = Py_MIN(text.length, pos + CHUNK + filter->reach);
        found = find_candidate(filter, text, pos, end);
        meter->steps += ((found < 0 ? end : found) - pos) / 16;
        if (found >= 0)
            break;
        if (end == text.length)
            return NOT_FOUND;
        if (meter_poll(meter) < 0)
            return FAILED;
    }
    /* A match that starts before this candidate has all the text up to it in its lead-in. */
    Py_ssize_t start = found, earliest = Py_MAX(*first, found - filter->most_lead);
    while (start > earliest &&
           charset_has(filter->lead, read_char(text.data, text.width, start - 1)))
        if (RARELY(--start % CHUNK == 0) && meter_poll(meter) < 0)
            return FAILED;
    meter->steps += found - start;
    *first = start;
    *last = found - filter->least_lead;
    return FOUND;
}
