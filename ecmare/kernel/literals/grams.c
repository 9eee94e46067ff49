#include "grams.h"

enum {
    /* A literal shorter than this goes in the pass for short ones. */
    SHORT = 4,
    LONGEST_STRIDE = 4,
    /* A longer stride means a shorter gram. Up to FEW literals, a gram this long is selective. */
    LONG_ENOUGH = 5,
    FEW = 4096,
    UNROLLED = 4,
    ENTRIES_PER_GRAM = 32,
    FEWEST_BITS = 14,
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

static void choose_stride(GramPass *pass, Py_ssize_t shortest, Py_ssize_t count) {
    Py_ssize_t spare = shortest - (count <= FEW ? LONG_ENOUGH : LONGEST_GRAM);
    if (count <= FEW && shortest > SHORT) /* A stride of 2 is worth even a shorter gram. */
        spare = Py_MAX(spare, 1);
    pass->stride = (int)Py_MAX(1, Py_MIN(spare + 1, LONGEST_STRIDE));
    pass->length = (int)Py_MIN(shortest - pass->stride + 1, LONGEST_GRAM);
}

bool grams_init(Grams *grams, PyObject *literals) {
    Py_ssize_t count = PyTuple_GET_SIZE(literals), shortest[2] = {0, 0};
    bool has_head[LONGEST_GRAM + 1] = {false};
    for (Py_ssize_t i = 0; i < count; i++) {
        Py_ssize_t length = PyBytes_GET_SIZE(PyTuple_GET_ITEM(literals, i));
        GramPass *pass = &grams->passes[length >= SHORT];
        Py_ssize_t *least = &shortest[length >= SHORT];
        *least = *least ? Py_MIN(*least, length) : length;
        if (!has_head[Py_MIN(length, LONGEST_GRAM)])
            pass->heads[pass->head_count++] = mask_of(length);
        has_head[Py_MIN(length, LONGEST_GRAM)] = true;
    }
    for (int i = 0; i < 2; i++)
        choose_stride(&grams->passes[i], shortest[i], count);
    int bits = FEWEST_BITS;
    while (bits < MOST_BITS && (1 << bits) / ENTRIES_PER_GRAM / grams->passes[1].stride < count)
        bits++;
    grams->shift = 64 - bits;
    if (!(grams->table = PyMem_RawCalloc((size_t)1 << bits, 1)))
        return false;
    for (Py_ssize_t i = 0; i < count; i++) {
        const char *bytes = PyBytes_AS_STRING(PyTuple_GET_ITEM(literals, i));
        Py_ssize_t length = PyBytes_GET_SIZE(PyTuple_GET_ITEM(literals, i));
        const GramPass *pass = &grams->passes[length >= SHORT];
        for (int offset = 0; offset < pass->stride; offset++)
            grams->table[gram_slot(load(bytes + offset, pass->length), grams->shift)] |= GRAM;
        grams->table[head_slot(load(bytes, Py_MIN(length, LONGEST_GRAM)), grams->shift)] |= HEAD;
    }
    return true;
}

void grams_free(Grams *grams) {
    PyMem_RawFree(grams->table);
}

static inline uint8_t second_look(const Grams *grams, const GramPass *pass, const uint8_t *start) {
    uint64_t gram = load(start, LONGEST_GRAM);
    uint8_t entries = 0;
    for (int i = 0; i < pass->head_count; i++)
        entries |= grams->table[head_slot(gram & pass->heads[i], grams->shift)];
    return entries / HEAD;
}

static void run_pass(const Grams *grams, const GramPass *pass, const uint8_t *block, int count,
                     uint8_t *marks) {
    const uint8_t *table = grams->table, *at = block + pass->stride - 1;
    const uint64_t mask = mask_of(pass->length);
    const int shift = grams->shift, stride = pass->stride, looks = (count + stride - 1) / stride;
    uint8_t passed[GRAM_BLOCK + UNROLLED];
    /* Which positions pass is unpredictable, so this loop does not branch on it. */
    for (int i = 0; i < looks; i += UNROLLED)
        for (int k = 0; k < UNROLLED; k++, at += stride)
            passed[i + k] = table[gram_slot(load(at, LONGEST_GRAM) & mask, shift)] & GRAM;
    for (const uint8_t *p = passed; (p = memchr(p, GRAM, passed + looks - p)); p++) {
        int first = (int)(p - passed) * stride;
        for (int start = first; start < Py_MIN(first + stride, count); start++)
            marks[start] |= second_look(grams, pass, block + start);
    }
}

void grams_mark(const Grams *grams, const uint8_t *block, int count, uint8_t *marks) {
    memset(marks, 0, count);
    for (const GramPass *pass = grams->passes; pass < grams->passes + 2; pass++)
        if (pass->head_count)
            run_pass(grams, pass, block, count, marks);
}
