#include "trie.h"

static bool make_room(Trie *trie) {
    TrieNode *nodes = with_room(trie->nodes, &trie->capacity, trie->count + 2, sizeof(TrieNode));
    if (!nodes)
        return false;
    trie->nodes = nodes;
    if (trie->count == 0)
        nodes[trie->count++] = (TrieNode){.parent = -1, .string = -1};
    return index_reserve(&trie->children);
}

static int32_t add_node(Trie *trie, const uint8_t *bytes, int32_t depth, int32_t parent) {
    trie->nodes[trie->count] =
        (TrieNode){bytes, depth, parent, -1, bytes[trie->nodes[parent].depth]};
    return (int32_t)trie->count++;
}

static void link_to_parent(Trie *trie, int32_t number) {
    const TrieNode *node = &trie->nodes[number];
    index_fill(&trie->children, trie_child(trie, node->parent, node->key),
               trie_hash(node->parent, node->key), number);
}

/* Put a node of `depth` above the one in `entry`, and return it. */
static int32_t split(Trie *trie, IndexEntry *entry, int32_t depth) {
    int32_t lower = entry->number;
    TrieNode *node = &trie->nodes[lower];
    node->parent = entry->number = add_node(trie, node->bytes, depth, node->parent);
    node->key = node->bytes[depth];
    link_to_parent(trie, lower);
    return node->parent;
}

bool trie_add(Trie *trie, const uint8_t *bytes, int32_t length, int32_t number) {
    int32_t at = 0;
    for (int32_t depth = 0; depth < length; depth = trie->nodes[at].depth) {
        if (!make_room(trie))
            return false;
        IndexEntry *entry = trie_child(trie, at, bytes[depth]);
        if (!entry->number) {
            link_to_parent(trie, at = add_node(trie, bytes, length, at));
            continue;
        }
        const TrieNode *child = &trie->nodes[entry->number];
        while (depth < Py_MIN(length, child->depth) && bytes[depth] == child->bytes[depth])
            depth++;
        at = depth < child->depth ? split(trie, entry, depth) : entry->number;
    }
    trie->nodes[at].string = number;
    return true;
}

void trie_free(Trie *trie) {
    PyMem_RawFree(trie->nodes);
    index_clear(&trie->children);
}
