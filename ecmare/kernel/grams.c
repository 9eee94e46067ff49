#include "grams.h"

enum {
    /* A literal shorter than this is short. */
    SHORT = 4,
    LONGEST_STRIDE = 4,
    /* For a stride, up to FEW literals can do with grams this long. More need the longest. */
    LONG_ENOUGH = 5,
    FEW = 4096,
    ENTRIES_PER_GRAM = 32,
    FEWEST_BITS = 12,
    MOST_BITS = 23,
    /* The bits of an entry, for the first look and the second. */
    GRAM = 1,
    HEAD = 2,
};

static uint64_t mask_of(Py_ssize_t length) {
    uint64_t mask = 0;
    memset(&mask, 0xFF, Py_MIN(length, LONGEST_GRAM));
    return mask;
}

static inline uint64_t load(const void *bytes, size_t length) {
    uint64_t gram = 0;
    memcpy(&gram, bytes, length);
    return gram;
}

static inline size_t gram_slot(uint64_t gram, int shift) {
    return (size_t)(gram * 0x9E3779B97F4A7C15u >> shift);
}

static inline size_t head_slot(uint64_t gram, int shift) {
    return (size_t)(gram * 0xD6E8FEB86659FD93u >> shift);
}

static GramPass pass_for(Py_ssize_t shortest, Py_ssize_t count) {
    Py_ssize_t spare = shortest - (count <= FEW ? LONG_ENOUGH : LONGEST_GRAM);
    int stride = (int)Py_MAX(1, Py_MIN(spare + 1, LONGEST_STRIDE));
    return (GramPass){(int)Py_MIN(shortest - stride + 1, LONGEST_GRAM), shortest ? stride : 0};
}

bool grams_init(Grams *grams, PyObject *literals) {
    Py_ssize_t count = PyTuple_GET_SIZE(literals), shortest[2] = {0, 0};
    bool has_head[LONGEST_GRAM + 1] = {false};
    for (Py_ssize_t i = 0; i < count; i++) {
        Py_ssize_t length = PyBytes_GET_SIZE(PyTuple_GET_ITEM(literals, i));
        Py_ssize_t *least = &shortest[length >= SHORT];
        *least = *least ? Py_MIN(*least, length) : length;
        if (!has_head[Py_MIN(length, LONGEST_GRAM)])
            grams->heads[grams->head_count++] = mask_of(length);
        has_head[Py_MIN(length, LONGEST_GRAM)] = true;
    }
    for (int i = 0; i < 2; i++)
        grams->passes[i] = pass_for(shortest[i], count);
    int bits = FEWEST_BITS;
    while (bits < MOST_BITS &&
           (1 << bits) / ENTRIES_PER_GRAM / Py_MAX(grams->passes[1].stride, 1) < count)
        bits++;
    grams->shift = 64 - bits;
    if (!(grams->table = PyMem_RawCalloc((size_t)1 << bits, 1)))
        return false;
    for (Py_ssize_t i = 0; i < count; i++) {
        const char *bytes = PyBytes_AS_STRING(PyTuple_GET_ITEM(literals, i));
        Py_ssize_t length = PyBytes_GET_SIZE(PyTuple_GET_ITEM(literals, i));
        GramPass pass = grams->passes[length >= SHORT];
        for (int offset = 0; offset < pass.stride; offset++)
            grams->table[gram_slot(load(bytes + offset, pass.length), grams->shift)] |= GRAM;
        grams->table[head_slot(load(bytes, Py_MIN(length, LONGEST_GRAM)), grams->shift)] |= HEAD;
    }
    return true;
}

void grams_free(Grams *grams) {
    PyMem_RawFree(grams->table);
}

static inline uint8_t second_look(const Grams *grams, const uint8_t *start) {
    uint64_t gram = load(start, LONGEST_GRAM);
    uint8_t entries = 0;
    for (int i = 0; i < grams->head_count; i++)
        entries |= grams->table[head_slot(gram & grams->heads[i], grams->shift)];
    return entries / HEAD;
}

static void run_pass(const Grams *grams, GramPass pass, const uint8_t *block, int count,
                     uint8_t *marks) {
    const uint8_t *table = grams->table;
    const uint64_t mask = mask_of(pass.length);
    const int shift = grams->shift;
    uint16_t passed[GRAM_BLOCK + LONGEST_STRIDE];
    size_t passed_count = 0;
    /* Which places pass cannot be foreseen, so this loop has no branch on it. */
    for (int pos = pass.stride - 1; pos < count + pass.stride - 1; pos += pass.stride) {
        passed[passed_count] = (uint16_t)pos;
        passed_count += table[gram_slot(load(block + pos, LONGEST_GRAM) & mask, shift)] & GRAM;
    }
    for (size_t i = 0; i < passed_count; i++)
        for (int start = passed[i] - pass.stride + 1; start <= passed[i] && start < count; start++)
            marks[start] |= second_look(grams, block + start);
}

void grams_mark(const Grams *grams, const uint8_t *block, int count, uint8_t *marks) {
    memset(marks, 0, count);
    for (int i = 0; i < 2; i++)
        if (grams->passes[i].stride)
            run_pass(grams, grams->passes[i], block, count, marks);
}
