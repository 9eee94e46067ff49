/* A hash table for interning. It holds only the items' numbers in an array of the caller's. */
#pragma once

#include "common.h"

typedef struct {
    uint32_t hash;
    int32_t number; /* 0 in a free entry. */
} IndexEntry;

typedef struct {
    IndexEntry *entries;
    size_t capacity, used;
} Index;

/* Make room for one more number. False if there is no memory. */
bool index_reserve(Index *index);

/* Return the first entry after `previous`, which may be NULL, that is free or has `hash`. */
static inline IndexEntry *index_probe(const Index *index, uint32_t hash,
                                      const IndexEntry *previous) {
    for (size_t i = previous ? (size_t)(previous - index->entries) + 1 : hash;; i++) {
        IndexEntry *entry = &index->entries[i & (index->capacity - 1)];
        if (!entry->number || entry->hash == hash)
            return entry;
    }
}

static inline void index_fill(Index *index, IndexEntry *entry, uint32_t hash, int32_t number) {
    *entry = (IndexEntry){hash, number};
    index->used++;
}

void index_clear(Index *index);
