/* The types and helpers that every file of the kernel uses. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__)
/* For a function that takes a character's width as a constant, and is compiled once for each. */
#define SPECIALIZED static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define SPECIALIZED static __forceinline
#define RARELY(condition) (condition)
#endif

#if defined(__GNUC__) && (defined(__x86_64__) || defined(__AARCH64EL__))
#define HAS_VECTORS 1
#else
#define HAS_VECTORS 0
#endif

/* Tell whether this build and this processor can run the SIMD scans. */
static inline bool vectors_are_available(void) {
#if HAS_VECTORS && defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
    return HAS_VECTORS;
#endif
}

/* The "character" beyond either end of a text. */
#define EDGE 0x110000u
/* The most that one match may use for its stacks and its memos together. */
#define WORKING_MEMORY ((size_t)1 << 30)
/* No loop reads more characters than this between two polls of its meter. */
#define CHUNK ((Py_ssize_t)1 << 16)

/* How a search ends. FAILED means that a Python exception is set. GAVE_UP means that the engine
 * stopped with no answer, and the caller must go on in another way. */
typedef enum { FAILED = -1, NOT_FOUND, FOUND, GAVE_UP } Result;

/* Where a match may lie. ecmare/support/searching.py defines each. */
typedef enum { SEARCH, START, FULL, NON_EMPTY } Anchoring;

/* The characters of a str or a buffer, read in place. `width` is 1, 2 or 4 bytes. */
typedef struct {
    const void *data;
    Py_ssize_t length;
    int width;
} Text;

SPECIALIZED Py_UCS4 read_char(const void *data, int width, Py_ssize_t index) {
    return width == 1   ? ((const Py_UCS1 *)data)[index]
           : width == 2 ? ((const Py_UCS2 *)data)[index]
                        : ((const Py_UCS4 *)data)[index];
}

SPECIALIZED Py_UCS4 char_or_edge(Text text, int width, Py_ssize_t index) {
    return (size_t)index < (size_t)text.length ? read_char(text.data, width, index) : EDGE;
}

/* A hash. It multiplies twice, since hashes are added up, and sums of one product would collide. */
static inline uint32_t mixed(uint64_t key) {
    key *= 0x9E3779B97F4A7C15u;
    return (uint32_t)((key ^ key >> 32) * 0x9E3779B97F4A7C15u >> 32);
}

static inline Text text_between(Text text, Py_ssize_t start, Py_ssize_t end) {
    return (Text){(const char *)text.data + start * text.width, end - start, text.width};
}

/* Return the index of the next line feed in a text of bytes, or else its length. */
static inline Py_ssize_t end_of_line(Text text, Py_ssize_t pos) {
    const char *bytes = text.data, *found = memchr(bytes + pos, '\n', text.length - pos);
    return found ? found - bytes : text.length;
}

SPECIALIZED bool is_last_line_feed(Text text, int width, Py_ssize_t index) {
    return index == text.length - 1 && char_or_edge(text, width, index) == '\n';
}

static inline Text text_of(PyObject *string) {
    return (Text){PyUnicode_DATA(string), PyUnicode_GET_LENGTH(string), PyUnicode_KIND(string)};
}

/* Raise a TypeError that names `string` as `what`, unless it is a str. */
static inline int check_text(PyObject *string, const char *what) {
    if (RARELY(!PyUnicode_Check(string))) {
        PyErr_Format(PyExc_TypeError, "%s must be a str, not %s", what, Py_TYPE(string)->tp_name);
        return -1;
    }
#if PY_VERSION_HEX < 0x030C0000
    return PyUnicode_READY(string);
#else
    return 0;
#endif
}

/* Free an instance of a heap type, and drop the reference that it holds to that type. */
static inline void free_instance(PyObject *object) {
    PyTypeObject *type = Py_TYPE(object);
    type->tp_free(object);
    Py_DECREF(type);
}

/* Raise MemoryError. Returns -1. */
static inline int no_memory(void) {
    PyErr_NoMemory();
    return -1;
}

/* Raise ValueError for data that Python should never have built. Returns -1. */
int malformed(const char *what);

/* Read item `index` of a list or tuple as an integer from `low` to `high`. */
int read_integer(PyObject *items, Py_ssize_t index, int64_t low, int64_t high, int64_t *value);

/* Return `items` with room for `count` of them, at least doubled if it has to grow. Without the
 * memory, return NULL and leave it as it was. This needs no GIL, and raises nothing. */
void *with_room(void *items, size_t *capacity, size_t count, size_t item_size);

/* Lists of numbers in one block. `words` begins with `count + 1` offsets into itself, and list `i`
 * runs from offset `i` up to the next. */
typedef struct {
    int32_t count;
    int32_t words[];
} Lists;

/* Read a list of lists of numbers below `limit`, or return NULL on error. Free it with PyMem_Free.
 */
Lists *read_lists(PyObject *given, int64_t limit);

/* Return the length of a list or tuple, or -1 with an error for anything else. */
Py_ssize_t count_items(PyObject *items);

/* Sort a vectorcall's arguments into `values`, in the order of the NULL-terminated `names`. */
int unpack_arguments(PyObject *const *args, Py_ssize_t count, PyObject *keywords,
                     const char *const *names, int required, PyObject **values);
