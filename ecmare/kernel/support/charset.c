#include "charset.h"

/* Above this many bounds, a bitmap is worth its 8 KiB. */
enum { MANY_BOUNDS = 128 };

static int load_ascending(PyObject *items, uint32_t **numbers, Py_ssize_t *count) {
    if ((*count = count_items(items)) < 0)
        return -1;
    if (!(*numbers = PyMem_RawMalloc(*count * sizeof(uint32_t))))
        return no_memory();
    int64_t number = -1;
    for (Py_ssize_t i = 0; i < *count; i++) {
        if (read_integer(items, i, number + 1, EDGE + 1, &number) < 0)
            return -1;
        (*numbers)[i] = (uint32_t)number;
    }
    return 0;
}

int charset_load(CharSet *set, PyObject *bounds) {
    if (load_ascending(bounds, &set->bounds, &set->count) < 0)
        return -1;
    if (set->count % 2)
        return malformed("a set has an odd number of bounds");
    if (set->count > MANY_BOUNDS && !(set->plane = PyMem_Calloc(0x10000 / 8, 1)))
        return no_memory();
    for (Py_ssize_t i = 0; i < set->count; i += 2) {
        uint32_t low = set->bounds[i], high = set->bounds[i + 1];
        if (low <= 0xFF)
            memset(set->latin1 + low, true, Py_MIN(high, 0x100) - low);
        for (uint32_t c = low; c < high && c < 0x80; c++)
            set->nibbles[c & 15] |= (uint8_t)(1 << (c >> 4));
        for (uint32_t c = low; set->plane && c < high && c <= 0xFFFF;) {
            bool whole_byte = c % 8 == 0 && c + 8 <= high;
            set->plane[c >> 3] |= whole_byte ? 0xFF : (uint8_t)(1 << (c & 7));
            c += whole_byte ? 8 : 1;
        }
        set->any_beyond_ascii |= high > 0x80 && low < EDGE;
        set->all_beyond_ascii |= low <= 0x80 && high >= EDGE;
    }
    return 0;
}

void charset_free(CharSet *set) {
    PyMem_Free(set->plane);
    PyMem_RawFree(set->bounds);
}

int charmap_load(CharMap *map, PyObject *starts, PyObject *values) {
    if (load_ascending(starts, &map->starts, &map->count) < 0)
        return -1;
    if (map->count == 0 || map->starts[0] != 0)
        return malformed("a map must start at character 0");
    if (!(map->values = PyMem_RawMalloc(map->count * sizeof(int32_t))))
        return no_memory();
    for (Py_ssize_t i = 0; i < map->count; i++) {
        int64_t value;
        if (read_integer(values, i, INT32_MIN, INT32_MAX, &value) < 0)
            return -1;
        map->values[i] = (int32_t)value;
    }
    return 0;
}

bool charmap_tabulate(CharMap *map, uint32_t start, uint32_t end) {
    int32_t *direct = PyMem_RawRealloc(map->direct, (end - start) * sizeof(int32_t));
    if (!direct)
        return false;
    for (Py_ssize_t i = 0; i < map->count; i++) {
        uint32_t stop = i + 1 < map->count ? Py_MIN(map->starts[i + 1], end) : end;
        for (uint32_t c = Py_MAX(map->starts[i], start); c < stop; c++)
            direct[c - start] = map->values[i];
    }
    map->direct = direct;
    map->direct_start = start;
    map->direct_count = end - start;
    return true;
}

void charmap_free(CharMap *map) {
    PyMem_RawFree(map->direct);
    PyMem_RawFree(map->starts);
    PyMem_RawFree(map->values);
}
