#include "memo.h"

/* A key's high bits are a state plus one, so that no key is zero. Its low INDEX_BITS are the number
 * of a block of 64 positions, or a refinement's detail. */
enum { INDEX_BITS = 34, FIRST_CAPACITY = 64 };
static const uint64_t INDEX_MASK = ((uint64_t)1 << INDEX_BITS) - 1;

static uint64_t key_of(int32_t state, uint64_t index) {
    return (uint64_t)(state + 1) << INDEX_BITS | (index & INDEX_MASK);
}

/* Return the entry for `key`, or the free one where it would go. */
static MemoEntry *slot_for(const MemoTable *table, uint64_t key) {
    for (size_t i = mixed(key);; i++) {
        MemoEntry *entry = &table->entries[i & (table->capacity - 1)];
        if (entry->key == key || entry->key == 0)
            return entry;
    }
}

/* Move to a table with room to spare, leaving behind the entries with an index below `floor`. */
static int rebuild(Memo *memo, MemoTable *table, uint64_t floor) {
    MemoTable fresh = {NULL, FIRST_CAPACITY, 0};
    for (size_t i = 0; i < table->capacity; i++)
        fresh.used += table->entries[i].key && (table->entries[i].key & INDEX_MASK) >= floor;
    while (fresh.capacity < 3 * fresh.used)
        fresh.capacity *= 2;
    bool over_limit = memo->meter->bytes + fresh.capacity * sizeof(MemoEntry) > WORKING_MEMORY;
    if (over_limit || !(fresh.entries = PyMem_RawCalloc(fresh.capacity, sizeof(MemoEntry))))
        return meter_out_of_memory(memo->meter, over_limit);
    for (size_t i = 0; i < table->capacity; i++) {
        const MemoEntry *entry = &table->entries[i];
        if (entry->key && (entry->key & INDEX_MASK) >= floor)
            *slot_for(&fresh, entry->key) = *entry;
        if (i % CHUNK == CHUNK - 1 && meter_poll(memo->meter) < 0) {
            PyMem_RawFree(fresh.entries);
            return -1;
        }
    }
    memo->meter->bytes += (fresh.capacity - table->capacity) * sizeof(MemoEntry);
    PyMem_RawFree(table->entries);
    *table = fresh;
    return 0;
}

static MemoEntry *entry_for(Memo *memo, MemoTable *table, uint64_t key, uint64_t floor) {
    if (2 * table->used >= table->capacity && rebuild(memo, table, floor) < 0)
        return NULL;
    MemoEntry *entry = slot_for(table, key);
    table->used += entry->key == 0;
    entry->key = key;
    return entry;
}

Memo *memo_new(int32_t given_states, Meter *meter) {
    Memo *memo = PyMem_RawMalloc(sizeof(Memo));
    if (!memo) {
        meter_out_of_memory(meter, false);
        return NULL;
    }
    *memo = (Memo){.state_count = given_states, .meter = meter};
    if (rebuild(memo, &memo->verdicts, 0) == 0)
        return memo;
    memo_free(memo);
    return NULL;
}

void memo_free(Memo *memo) {
    memo->meter->bytes -=
        (memo->verdicts.capacity + memo->refinements.capacity) * sizeof(MemoEntry);
    PyMem_RawFree(memo->verdicts.entries);
    PyMem_RawFree(memo->refinements.entries);
    PyMem_RawFree(memo);
}

int32_t memo_refine(Memo *memo, int32_t state, uint64_t detail) {
    MemoEntry *entry = entry_for(memo, &memo->refinements, key_of(state, detail), 0);
    if (!entry)
        return -1;
    if (!entry->fails)
        entry->fails = (uint64_t)memo->state_count++;
    return (int32_t)entry->fails;
}

Verdict memo_get(const Memo *memo, int32_t state, Py_ssize_t pos) {
    const MemoEntry *entry = slot_for(&memo->verdicts, key_of(state, (uint64_t)pos / 64));
    uint64_t bit = (uint64_t)1 << pos % 64;
    return entry->fails & bit ? FAILS : entry->succeeds & bit ? SUCCEEDS : UNKNOWN;
}

int memo_set(Memo *memo, int32_t state, Py_ssize_t first, Py_ssize_t last, Verdict verdict) {
    for (Py_ssize_t block = first / 64; first <= last; first = ++block * 64) {
        MemoEntry *entry = entry_for(memo, &memo->verdicts, key_of(state, (uint64_t)block),
                                     (uint64_t)memo->horizon / 64);
        if (!entry)
            return -1;
        uint64_t bits = ~(uint64_t)0 << first % 64;
        if (last / 64 == block)
            bits &= ~(uint64_t)0 >> (63 - last % 64);
        *(verdict == FAILS ? &entry->fails : &entry->succeeds) |= bits;
    }
    return 0;
}
