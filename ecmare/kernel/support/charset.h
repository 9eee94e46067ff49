/* Sets of characters, and maps from characters to numbers, as lookup tables over intervals. */
#pragma once

#include "common.h"

typedef struct {
    bool latin1[256];
    /* For vectors: bit `high` of `nibbles[low]` is the ASCII character `high * 16 + low`. */
    uint8_t nibbles[16];
    bool any_beyond_ascii, all_beyond_ascii;
    bool vectors;   /* Whether SIMD may be used to scan its runs. */
    uint8_t *plane; /* A bitmap of the first 65,536 characters, for a set of many intervals. */
    uint32_t *bounds;
    Py_ssize_t count;
} CharSet;

typedef struct {
    int32_t *direct; /* The values of `direct_count` characters, from `direct_start` on. */
    uint32_t direct_start, direct_count;
    uint32_t *starts;
    int32_t *values;
    Py_ssize_t count;
} CharMap;

/* Each loader fills zeroed memory, which must be freed even if loading fails. A map is looked up by
 * binary search, except where `charmap_tabulate` has made it a table. */
int charset_load(CharSet *set, PyObject *bounds);
void charset_free(CharSet *set);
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
    if (set->plane && c <= 0xFFFF)
        return set->plane[c >> 3] >> (c & 7) & 1;
    return bounds_up_to(set->bounds, set->count, c) & 1;
}

/* Tell whether a guard lets the next character through. NULL lets everything through. */
SPECIALIZED bool passes(const CharSet *guard, Py_UCS4 next) {
    return !guard || charset_has(guard, next);
}

/* Tell whether `set` holds every character that a string of this width can. */
static inline bool charset_has_all(const CharSet *set, int width) {
    uint32_t end = width == 4 ? EDGE : 1u << 8 * width;
    return set->count && set->bounds[0] == 0 && set->bounds[1] >= end;
}

static inline int32_t charmap_get(const CharMap *map, Py_UCS4 c) {
    if (c - map->direct_start < map->direct_count)
        return map->direct[c - map->direct_start];
    return map->values[bounds_up_to(map->starts, map->count, c) - 1];
}
