#include "index.h"

bool index_reserve(Index *index) {
    if (2 * index->used < index->capacity)
        return true;
    Index grown = {NULL, Py_MAX(64, 2 * index->capacity), 0};
    if (!(grown.entries = PyMem_RawCalloc(grown.capacity, sizeof(IndexEntry))))
        return false;
    for (IndexEntry *old = index->entries; old && old < index->entries + index->capacity; old++) {
        if (!old->number)
            continue;
        IndexEntry *entry = index_probe(&grown, old->hash, NULL);
        while (entry->number)
            entry = index_probe(&grown, old->hash, entry);
        index_fill(&grown, entry, old->hash, old->number);
    }
    PyMem_RawFree(index->entries);
    *index = grown;
    return true;
}

void index_clear(Index *index) {
    PyMem_RawFree(index->entries);
    *index = (Index){0};
}
