#include "filter.h"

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

static int load_lead(Lead *lead, PyObject *fields) {
    int64_t most;
    if (read_integer(fields, 1, 0, INT64_MAX, &most) < 0)
        return -1;
    lead->most = (Py_ssize_t)Py_MIN(most, PY_SSIZE_T_MAX / 2);
    return read_charset(fields, 0, false, &lead->set);
}

/* Set a probe's mask, and tell whether it leaves at most one bit free, as a letter's cases do. */
static bool find_mask(Probe *probe, const uint8_t *by_byte) {
    uint8_t all = 0xFF, any = 0;
    for (int byte = 0; byte < 256; byte++)
        if (by_byte[byte])
            all &= byte, any |= byte;
    uint8_t free_bits = all ^ any;
    probe->mask = ~free_bits;
    probe->bits = all;
    return (free_bits & (free_bits - 1)) == 0;
}

static void tabulate_bytes(Filter *filter) {
    int count = 0;
    for (int byte = 0; byte < 256; byte++) {
        filter->by_byte[1][byte] = groups_passed(&filter->probes[filter->probe_count > 1], byte);
        if ((filter->by_byte[0][byte] = groups_passed(&filter->probes[0], byte)))
            filter->only_byte = count++ ? -1 : byte;
    }
    filter->nearly_exact = filter->probe_count > 1 &&
                           find_mask(&filter->probes[0], filter->by_byte[0]) &&
                           find_mask(&filter->probes[1], filter->by_byte[1]);
}

/* The description is (kind, reach, run, least_lead, eager_count, leads, probes). */
static int load(Filter *filter, PyObject *description) {
    if (count_items(description) != 7)
        return malformed("a filter has seven parts");
    PyObject *leads = PySequence_Fast_GET_ITEM(description, 5),
             *probes = PySequence_Fast_GET_ITEM(description, 6);
    Py_ssize_t lead_count = count_items(leads), probe_count = count_items(probes);
    if ((size_t)lead_count > MOST_LEADS || (size_t)probe_count > MOST_PROBES)
        return malformed("a filter has too many leads or probes");
    int64_t kind, reach, least, eager;
    if (read_integer(description, 0, FILTER_RUN, FILTER_END, &kind) < 0 ||
        read_integer(description, 1, kind != FILTER_END, MOST_REACH, &reach) < 0 ||
        read_charset(description, 2, kind != FILTER_RUN, &filter->run) < 0 ||
        read_integer(description, 3, 0, INT64_MAX, &least) < 0 ||
        read_integer(description, 4, kind == FILTER_PROBES, Py_MIN(probe_count, 3), &eager) < 0)
        return -1;
    for (Py_ssize_t i = 0; i < lead_count; i++)
        if (load_lead(&filter->leads[i], PySequence_Fast_GET_ITEM(leads, i)) < 0)
            return -1;
    for (Py_ssize_t i = 0; i < probe_count; i++)
        if (load_probe(&filter->probes[i], PySequence_Fast_GET_ITEM(probes, i), (Py_ssize_t)reach) <
            0)
            return -1;
    filter->kind = (FilterKind)kind;
    filter->reach = (Py_ssize_t)reach;
    filter->least_lead = (Py_ssize_t)Py_MIN(least, PY_SSIZE_T_MAX / 2);
    filter->lead_count = (int)lead_count;
    filter->probe_count = (int)probe_count;
    filter->eager_count = (int)eager;
    tabulate_bytes(filter);
    return 0;
}

int filter_load(Filter **filter, PyObject *description, bool vectors) {
    if (description == Py_None)
        return 0;
    if (!(*filter = PyMem_Calloc(1, sizeof(Filter))))
        return no_memory();
    (*filter)->vectors = vectors && vectors_are_available();
    return load(*filter, description);
}

int filter_widen(const Filter *filter) {
    int status = filter ? charset_widen(filter->run) : 0;
    for (int i = 0; filter && i < filter->lead_count; i++)
        status |= charset_widen(filter->leads[i].set);
    return status;
}

void filter_free(Filter *filter) {
    if (!filter)
        return;
    charset_release(filter->run);
    for (int i = 0; i < MOST_LEADS; i++)
        charset_release(filter->leads[i].set);
    PyMem_Free(filter);
}
