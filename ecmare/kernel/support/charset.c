#include "charset.h"
#include "turn.h"

/* Above this many bounds, a bitmap is worth its 8 KiB. */
enum { MANY_BOUNDS = 128 };

static int read_ascending(PyObject *items, uint32_t *numbers, Py_ssize_t count) {
    int64_t number = -1;
    for (Py_ssize_t i = 0; i < count; i++) {
        if (read_integer(items, i, number + 1, EDGE + 1, &number) < 0)
            return -1;
        numbers[i] = (uint32_t)number;
    }
    return 0;
}

static void add_to_plane(uint8_t *plane, uint32_t low, uint32_t high) {
    for (; low < high && low % 8; low++)
        plane[low / 8] |= (uint8_t)(1 << low % 8);
    for (; low < high && high % 8; high--)
        plane[(high - 1) / 8] |= (uint8_t)(1 << (high - 1) % 8);
    if (low < high)
        memset(plane + low / 8, 0xFF, (high - low) / 8);
}

int charset_widen(const CharSet *set) {
    if (!set || set->plane || bound_count(set) <= MANY_BOUNDS)
        return 0;
    uint8_t *plane = ((CharSet *)set)->plane = PyMem_Calloc(0x10000 / 8, 1);
    for (Py_ssize_t i = 0; plane && i < bound_count(set); i += 2)
        add_to_plane(plane, set->bounds[i], Py_MIN(set->bounds[i + 1], 0x10000));
    return plane ? 0 : -1;
}

static int charset_load(CharSet *set, PyObject *bounds) {
    Py_ssize_t count = bound_count(set);
    if (read_ascending(bounds, set->bounds, count) < 0)
        return -1;
    if (count % 2)
        return malformed("a set has an odd number of bounds");
    for (Py_ssize_t i = 0; i < count; i += 2) {
        uint32_t low = set->bounds[i], high = set->bounds[i + 1];
        for (uint32_t c = low; c < high && c <= 0xFF; c++) {
            set->latin1[c] = true;
            bits_add(&set->bits, c);
            set->nibbles[c & 15] |= (uint8_t)(1 << (c >> 4));
        }
        set->any_beyond_ascii |= high > 0x80 && low < EDGE;
        set->all_beyond_ascii |= low <= 0x80 && high >= EDGE;
    }
    /* Patterns share sets, so without the GIL nothing would guard a later change. */
    return IS_FREE_THREADED && charset_widen(set) < 0 ? no_memory() : 0;
}

static PyObject *charset_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(kwargs)) {
    PyObject *bounds;
    int vectors;
    Py_ssize_t count = PyArg_ParseTuple(args, "Op", &bounds, &vectors) ? count_items(bounds) : -1;
    CharSet *set = count < 0 ? NULL : (CharSet *)type->tp_alloc(type, count);
    if (set)
        set->vectors = vectors && vectors_are_available();
    if (set && charset_load(set, bounds) < 0)
        Py_CLEAR(set);
    return (PyObject *)set;
}

static void charset_dealloc(PyObject *self) {
    PyMem_Free(((CharSet *)self)->plane);
    free_instance(self);
}

static PyType_Slot type_slots[] = {{Py_tp_new, charset_new}, {Py_tp_dealloc, charset_dealloc}, {0}};

PyType_Spec charset_spec = {
    .name = "ecmare.kernel.native.CharSet",
    .basicsize = offsetof(CharSet, bounds),
    .itemsize = sizeof(uint32_t),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = type_slots,
};

static int read_object(PyObject *items, Py_ssize_t index, bool optional, destructor of_type,
                       PyObject **object) {
    PyObject *item = index < count_items(items) ? PySequence_Fast_GET_ITEM(items, index) : NULL;
    if (optional && item == Py_None)
        return 0;
    if (!item || Py_TYPE(item)->tp_dealloc != of_type)
        return malformed("a set or a map is missing");
    *object = Py_NewRef(item);
    return 0;
}

int read_charset(PyObject *items, Py_ssize_t index, bool optional, const CharSet **set) {
    PyObject *object = NULL;
    int status = read_object(items, index, optional, charset_dealloc, &object);
    *set = (CharSet *)object;
    return status;
}

int charmap_load(CharMap *map, PyObject *starts, PyObject *values) {
    if ((map->count = count_items(starts)) < 0)
        return -1;
    if (!(map->starts = PyMem_RawMalloc(map->count * sizeof(uint32_t))))
        return no_memory();
    if (read_ascending(starts, map->starts, map->count) < 0)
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

static PyObject *cases_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(kwargs)) {
    PyObject *starts, *values;
    Cases *cases =
        PyArg_ParseTuple(args, "OO", &starts, &values) ? (Cases *)type->tp_alloc(type, 0) : NULL;
    if (cases && (charmap_load(&cases->shifts, starts, values) < 0 ||
                  (!charmap_tabulate(&cases->shifts, 0, 0x100) && no_memory())))
        Py_CLEAR(cases);
    return (PyObject *)cases;
}

static void cases_dealloc(PyObject *self) {
    charmap_free(&((Cases *)self)->shifts);
    free_instance(self);
}

static PyType_Slot cases_slots[] = {{Py_tp_new, cases_new}, {Py_tp_dealloc, cases_dealloc}, {0}};

PyType_Spec cases_spec = {
    .name = "ecmare.kernel.native.Cases",
    .basicsize = sizeof(Cases),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = cases_slots,
};

int read_cases(PyObject *items, Py_ssize_t index, const Cases **cases) {
    PyObject *object = NULL;
    int status = read_object(items, index, true, cases_dealloc, &object);
    *cases = (Cases *)object;
    return status;
}
