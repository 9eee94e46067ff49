#include "sweep.h"
#include "../prefilter/narrow.h"
#include "../prefilter/vector.h"

enum { STEPS_PER_NODE = 8 };

static inline uint8_t folded(const Literals *self, Py_UCS4 c) {
    if (!self->folds)
        return (uint8_t)c;
    return narrowed(c >= 0x80 && self->shifts.count ? c + charmap_get(&self->shifts, c) : c);
}

static void fold_into(const Literals *self, Text text, int length, uint8_t *block) {
#if HAS_VECTORS
    bool is_ascii =
        self->vectors ? vector_narrow(text, length, block) : narrow(text, length, block);
#else
    bool is_ascii = narrow(text, length, block);
#endif
    for (int i = 0; !is_ascii && self->shifts.count && i < length; i++)
        if (block[i] >= 0x80)
            block[i] = folded(self, read_char(text.data, text.width, i));
}

static void load_block(Sweep *s, int start_count) {
    Text rest = text_between(s->text, s->origin = s->next, s->text.length);
    int wanted = start_count + GRAM_OVERLAP;
    int length = s->block_length = (int)Py_MIN(wanted, rest.length);
    if (s->self->folds)
        fold_into(s->self, rest, length, s->block);
    else
        memcpy(s->block, rest.data, length);
    memset(s->block + length, 0, wanted - length);
}

/* Return the folded byte at `pos`. Outside the text, that is a line feed. */
static inline uint8_t byte_at(const Sweep *s, Py_ssize_t pos) {
    if ((size_t)(pos - s->origin) < (size_t)s->block_length)
        return s->block[pos - s->origin];
    Py_UCS4 c = char_or_edge(s->text, s->text.width, pos);
    return c == EDGE ? '\n' : folded(s->self, c);
}

static int report(Sweep *s, Py_ssize_t pos, const TrieNode *node) {
    int32_t literal = node->string;
    if (s->seen) {
        if (has_bit(s->seen, literal))
            return 0;
        s->seen[literal / 8] |= 1 << literal % 8;
    } else if (s->edges) {
        if (!s->edges[byte_at(s, pos - 1)] || !s->edges[byte_at(s, pos + node->depth)])
            return 0;
        s->next = (pos = end_of_line(s->text, pos)) + 1;
    }
    Hit *hits = with_room(s->hits, &s->hit_capacity, s->hit_count + 1, sizeof(Hit));
    if (!hits)
        return meter_out_of_memory(&s->meter, false);
    (s->hits = hits)[s->hit_count++] = (Hit){pos, literal};
    return 0;
}

/* Report the literals that start at `pos`, shortest first. */
static int descend(Sweep *s, Py_ssize_t pos) {
    const Trie *trie = &s->self->trie;
    Py_ssize_t room = s->text.length - pos;
    int32_t at = 0, depth = 0;
    while (depth < room && s->next <= pos &&
           (at = trie_child(trie, at, byte_at(s, pos + depth))->number)) {
        const TrieNode *node = &trie->nodes[at];
        s->meter.steps += STEPS_PER_NODE;
        if (node->depth > room)
            break;
        while (++depth < node->depth && node->bytes[depth] == byte_at(s, pos + depth))
            ;
        if (depth < node->depth)
            break;
        if (node->string >= 0 && report(s, pos, node) < 0)
            return -1;
    }
    return depth;
}

int sweep(Sweep *s, Py_ssize_t stop) {
    uint8_t marks[GRAM_BLOCK];
    for (int64_t polled = 0; s->next < stop;) {
        int count = (int)Py_MIN(GRAM_BLOCK, stop - s->next);
        load_block(s, count);
        grams_mark(&s->self->grams, s->block, count, marks);
        s->meter.steps += count / 2;
        while (s->next < s->origin + count) {
            Py_ssize_t done = s->next - s->origin;
            const uint8_t *mark = memchr(marks + done, 1, count - done);
            Py_ssize_t pos = s->next = s->origin + (mark ? mark - marks : count - 1);
            int depth = mark ? descend(s, pos) : 0;
            if (depth < 0)
                return -1;
            s->next = Py_MAX(s->next, pos + 1);
            if (RARELY((s->meter.steps += depth) - polled > CHUNK)) {
                polled = s->meter.steps;
                if (meter_poll(&s->meter) < 0)
                    return -1;
            }
        }
    }
    return 0;
}
