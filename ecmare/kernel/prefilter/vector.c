#include "vector.h"
#include "narrow.h"

#if HAS_VECTORS
#ifdef __x86_64__
#include "avx2.h"
#else
#include "neon.h"
#endif

VECTOR SPECIALIZED Block apply_probe(const Probe *probe, const char *at, int width) {
    return look_up_nibbles(load_block(at + probe->offset * width, width, false),
                           load_table(probe->low), load_table(probe->high));
}

VECTOR SPECIALIZED uint32_t probe_block(const Filter *filter, const char *at, int width,
                                        int eager) {
    Block groups = apply_probe(&filter->probes[0], at, width);
    for (int i = 1; i < eager; i++)
        groups &= apply_probe(&filter->probes[i], at, width);
    if (!RARELY(any_set(groups)))
        return 0;
    for (int i = eager; i < filter->probe_count; i++)
        groups &= apply_probe(&filter->probes[i], at, width);
    return mask_in_order(groups, width);
}

/* The bit that `CharSet.nibbles` uses for each high nibble. */
static const uint8_t ASCII_ROWS[16] = {1, 2, 4, 8, 16, 32, 64, 128};

/* One bit for each character that may be in `set`. */
VECTOR SPECIALIZED uint32_t members_in_block(const CharSet *set, const char *at, int width) {
    Block bytes = load_block(at, width, true);
    Block members = look_up_nibbles(bytes, load_table(set->nibbles), load_table(ASCII_ROWS));
    return mask_in_order(members | (bytes & filled_with(set->any_beyond_ascii ? 0x80 : 0)), width);
}

/* One bit for each start in a block at which the filter's run may begin. It reads 64 characters. */
VECTOR SPECIALIZED uint32_t run_starts(const Filter *filter, const char *at, int width) {
    uint64_t starts = 0;
    for (int i = 0; i < 64; i += BLOCK)
        starts |= (uint64_t)members_in_block(filter->run, at + i * width, width) << i;
    for (Py_ssize_t length = 1; length < filter->reach; length *= 2)
        starts &= starts >> Py_MIN(length, filter->reach - length);
    return (uint32_t)starts;
}

/* A copy of the end of a text, so that whole blocks can be loaded without reading past it. */
typedef struct {
    char bytes[(BLOCK + MOST_REACH) * 4];
} Tail;

SPECIALIZED const char *copy_tail(Tail *tail, const char *at, Py_ssize_t count, int width) {
    memset(tail->bytes, 0, (BLOCK + MOST_REACH) * width);
    return memcpy(tail->bytes, at, count * width);
}

/* The bytes that are compared at once, in whole blocks of characters of any width. */
enum { STRIDE = 4 * BLOCK };

/* Skip the stretches where the first two probes' masks rule out every byte. That takes no narrowing
 * and no tables, so for one literal it is about twice as fast as `probe_block`. */
VECTOR SPECIALIZED Py_ssize_t skip_by_masks(const Filter *filter, const char *data, int width,
                                            Py_ssize_t pos, Py_ssize_t stop) {
    const Probe *a = &filter->probes[0], *b = &filter->probes[1];
    Block a_mask = filled_with(a->mask), a_bits = filled_with(a->bits);
    Block b_mask = filled_with(b->mask), b_bits = filled_with(b->bits);
    for (; pos + STRIDE / width <= stop; pos += STRIDE / width) {
        const char *first = data + (pos + a->offset) * width,
                   *second = data + (pos + b->offset) * width;
        Block hits = filled_with(0);
        for (int i = 0; i < STRIDE; i += BLOCK)
            hits |= equal_bytes(load_block(first + i, 1, false) & a_mask, a_bits) &
                    equal_bytes(load_block(second + i, 1, false) & b_mask, b_bits);
        if (any_set(hits))
            break;
    }
    return pos;
}

VECTOR SPECIALIZED Py_ssize_t find_probes(const Filter *filter, const char *data, int width,
                                          Py_ssize_t pos, Py_ssize_t end, int eager) {
    Py_ssize_t starts_end = end - filter->reach + 1;
    uint32_t hits;
    bool by_masks = eager == 2 && filter->nearly_exact;
    while (pos + BLOCK <= starts_end) {
        if (by_masks)
            pos = skip_by_masks(filter, data, width, pos, starts_end);
        Py_ssize_t stop = by_masks ? Py_MIN(starts_end, pos + STRIDE / width) : starts_end;
        for (; pos + BLOCK <= stop; pos += BLOCK)
            if ((hits = probe_block(filter, data + pos * width, width, eager)) &&
                (!filter->run || pos + 64 > end ||
                 (hits &= run_starts(filter, data + pos * width, width))))
                return pos + __builtin_ctz(hits);
    }
    if (pos >= starts_end)
        return -1;
    if (starts_end >= BLOCK) { /* The last block can overlap those before it. */
        Py_ssize_t last = starts_end - BLOCK;
        hits = probe_block(filter, data + last * width, width, eager) >> (pos - last);
        return hits ? pos + __builtin_ctz(hits) : -1;
    }
    Tail tail;
    hits =
        probe_block(filter, copy_tail(&tail, data + pos * width, end - pos, width), width, eager);
    hits &= (1u << (starts_end - pos)) - 1;
    return hits ? pos + __builtin_ctz(hits) : -1;
}

VECTOR SPECIALIZED Py_ssize_t find_probes_of_width(const Filter *filter, const char *data,
                                                   int width, Py_ssize_t pos, Py_ssize_t end) {
    return filter->eager_count == 1   ? find_probes(filter, data, width, pos, end, 1)
           : filter->eager_count == 2 ? find_probes(filter, data, width, pos, end, 2)
                                      : find_probes(filter, data, width, pos, end, 3);
}

VECTOR Py_ssize_t vector_find_probes(const Filter *filter, Text text, Py_ssize_t pos,
                                     Py_ssize_t end) {
    return text.width == 1   ? find_probes_of_width(filter, text.data, 1, pos, end)
           : text.width == 2 ? find_probes_of_width(filter, text.data, 2, pos, end)
                             : find_probes_of_width(filter, text.data, 4, pos, end);
}

VECTOR SPECIALIZED Py_ssize_t find_run(const Filter *filter, const char *data, int width,
                                       Py_ssize_t pos, Py_ssize_t end) {
    /* Each shift and AND doubles the length of the run that a bit stands for, up to `reach`. */
    int shifts[5];
    for (int i = 0, length = 1; i < 5; length += shifts[i++])
        shifts[i] = Py_MIN(length, (int)filter->reach - length);
    Tail tail;
    for (uint64_t recent = 0; pos < end; pos += BLOCK) {
        const char *at = data + pos * width;
        uint32_t valid = ~0u;
        if (RARELY(end - pos < BLOCK)) {
            at = copy_tail(&tail, at, end - pos, width);
            valid = (1u << (end - pos)) - 1;
        }
        uint64_t members = members_in_block(filter->run, at, width) & valid;
        recent = recent >> BLOCK | members << (64 - BLOCK);
        uint64_t run_ends = recent;
        for (int i = 0; i < 5; i++)
            run_ends &= run_ends << shifts[i];
        if (run_ends >>= 64 - BLOCK)
            return pos + __builtin_ctzll(run_ends) + 1 - filter->reach;
    }
    return -1;
}

VECTOR Py_ssize_t vector_find_run(const Filter *filter, Text text, Py_ssize_t pos, Py_ssize_t end) {
    return text.width == 1   ? find_run(filter, text.data, 1, pos, end)
           : text.width == 2 ? find_run(filter, text.data, 2, pos, end)
                             : find_run(filter, text.data, 4, pos, end);
}

VECTOR SPECIALIZED Py_ssize_t skip(const CharSet *set, const char *data, int width, Py_ssize_t pos,
                                   Py_ssize_t end) {
    for (; pos + 16 <= end; pos += 16) {
        int count = count_members(set, ASCII_ROWS, data + pos * width, width);
        if (count < 16)
            return pos + count;
    }
    return pos;
}

VECTOR Py_ssize_t vector_skip(const CharSet *set, const void *data, int width, Py_ssize_t pos,
                              Py_ssize_t end) {
    return width == 1   ? skip(set, data, 1, pos, end)
           : width == 2 ? skip(set, data, 2, pos, end)
                        : skip(set, data, 4, pos, end);
}

VECTOR bool vector_narrow(Text text, int length, uint8_t *bytes) {
    return narrow(text, length, bytes);
}
#endif
