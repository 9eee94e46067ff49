/* A radix trie of byte strings: a node stands only where strings part, or one of them ends. */
#pragma once

#include "../support/index.h"

typedef struct {
    const uint8_t *bytes; /* A string that begins with the `depth` bytes on the way here. */
    int32_t depth, parent;
    int32_t string; /* The number of the string that ends here, or -1. */
    uint8_t key;    /* The first byte after its parent. */
} TrieNode;

typedef struct {
    TrieNode *nodes; /* The first is the root. */
    size_t count, capacity;
    Index children; /* By parent and key. */
} Trie;

/* Add a string that is not empty. The trie must start zeroed, and borrows the bytes. False if there
 * is no memory. */
bool trie_add(Trie *trie, const uint8_t *bytes, int32_t length, int32_t number);
void trie_free(Trie *trie);

static inline uint32_t trie_hash(int32_t parent, uint8_t key) {
    return mixed((uint64_t)parent << 8 | key);
}

/* Return the entry that holds the number of a node's child, which is 0 if there is none. */
static inline IndexEntry *trie_child(const Trie *trie, int32_t parent, uint8_t key) {
    uint32_t hash = trie_hash(parent, key);
    IndexEntry *entry = NULL;
    while ((entry = index_probe(&trie->children, hash, entry))->number &&
           (trie->nodes[entry->number].parent != parent || trie->nodes[entry->number].key != key))
        ;
    return entry;
}
