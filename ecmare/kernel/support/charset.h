/* Sets of characters, and maps from characters to numbers, as lookup tables over intervals. */
#pragma once

#include "common.h"

/* A bit for each character up to 0xFF. */
typedef struct {
    uint64_t words[4];
} Latin1Bits;

static inline bool bits_have(const Latin1Bits *bits, Py_UCS4 c) {
    return bits->words[c / 64] >> c % 64 & 1;
}

static inline void bits_add(Latin1Bits *bits, Py_UCS4 c) {
    bits->words[c / 64] |= (uint64_t)1 << c % 64;
}

/* An immutable Python object, so that all the programs that test one set can share it. */
typedef struct {
    PyObject_VAR_HEAD
    bool latin1[256];
    Latin1Bits bits; /* The same again, for quick unions. */
    /* For vectors: bit `high` of `nibbles[low]` is the ASCII character `high * 16 + low`. */
    uint8_t nibbles[16];
    bool any_beyond_ascii, all_beyond_ascii;
    bool vectors;   /* Whether SIMD may be used to scan its runs. */
    uint8_t *plane; /* A bitmap of the first 65,536 characters. See `charset_widen`. */
    uint32_t bounds[];
} CharSet;

typedef struct {
    int32_t *direct; /* The values of `direct_count` characters, from `direct_start` on. */
    uint32_t direct_start, direct_count;
    uint32_t *starts;
    int32_t *values;
    Py_ssize_t count;
} CharMap;

/* A Python object, which programs share. It maps each character to the distance to its folded case.
 */
typedef struct {
    PyObject_HEAD
    CharMap shifts;
} Cases;

extern PyType_Spec charset_spec, cases_spec;

/* These take a new reference to item `index` of a list or tuple. None gives NULL, for cases
 * and for a set that is `optional`. */
int read_charset(PyObject *items, Py_ssize_t index, bool optional, const CharSet **set);
int read_cases(PyObject *items, Py_ssize_t index, const Cases **cases);

/* Give a set of many intervals its `plane`. Any scan that may look up a
 * character from 0x100 to 0xFFFF calls this first, with the GIL, so no other thread is reading it.
 * Without the memory, it returns -1 and raises nothing. */
int charset_widen(const CharSet *set);

static inline void charset_release(const CharSet *set) {
    Py_XDECREF((PyObject *)set);
}

static inline Py_ssize_t bound_count(const CharSet *set) {
    return set->ob_base.ob_size;
}

/* This fills zeroed memory, which must be freed even if loading fails. A map is looked up by binary
 * search, except where `charmap_tabulate` has made it a table. */
int charmap_load(CharMap *map, PyObject *starts, PyObject *values);
void charmap_free(CharMap *map);

/* Make the characters from `start` up to `end` quick to look up. False if there is no memory. */
bool charmap_tabulate(CharMap *map, uint32_t start, uint32_t end);

/* Count the ascending `bounds` that are at or below `c`. */
static inline Py_ssize_t bounds_up_to(const uint32_t *bounds, Py_ssize_t count, Py_UCS4 c) {
    if (count == 0)
        return 0;
    const uint32_t *base = bounds;
    for (; count > 1; count -= count / 2)
        base += base[count / 2] <= c ? count / 2 : 0;
    return base - bounds + (*base <= c);
}

static inline bool charset_has(const CharSet *set, Py_UCS4 c) {
    if (!RARELY(c > 0xFF))
        return set->latin1[c];
    if (c <= 0xFFFF && set->plane)
        return set->plane[c >> 3] >> (c & 7) & 1;
    return bounds_up_to(set->bounds, bound_count(set), c) & 1;
}

/* Tell whether a guard lets the next character through. NULL lets everything through. */
SPECIALIZED bool passes(const CharSet *guard, Py_UCS4 next) {
    return !guard || charset_has(guard, next);
}

/* Tell whether `set` holds every character that a string of this width can. */
static inline bool charset_has_all(const CharSet *set, int width) {
    uint32_t end = width == 4 ? EDGE : 1u << 8 * width;
    return bound_count(set) && set->bounds[0] == 0 && set->bounds[1] >= end;
}

static inline int32_t charmap_get(const CharMap *map, Py_UCS4 c) {
    if (c - map->direct_start < map->direct_count)
        return map->direct[c - map->direct_start];
    return map->values[bounds_up_to(map->starts, map->count, c) - 1];
}
