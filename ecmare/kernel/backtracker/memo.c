#include "memo.h"

/* A key's high bits are a state plus one, so that no key is zero. Its low INDEX_BITS are the number
 * of a block of 64 positions, or a refinement's detail. */
enum { INDEX_BITS = 34, FIRST_CAPACITY = 64, MOST_STATES = (1 << 30) - 2 };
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

Memo *memo_new(int32_t given_states, Py_ssize_t register_count, Meter *meter) {
    Memo *memo = PyMem_RawCalloc(1, sizeof(Memo) + register_count * sizeof(int64_t));
    if (!memo) {
        meter_out_of_memory(meter, false);
        return NULL;
    }
    memo->state_count = given_states;
    memo->meter = meter;
    if (memo_forget(memo) == 0)
        return memo;
    memo_free(memo);
    return NULL;
}

size_t memo_bytes(const Memo *memo) {
    size_t entries = memo->verdicts.capacity + memo->refinements.capacity +
                     memo->outcomes.capacity + memo->odd_outcomes.capacity;
    return entries * sizeof(MemoEntry) + memo->write_capacity * sizeof(Write);
}

static void empty(Memo *memo) {
    memo->meter->bytes -= memo_bytes(memo);
    MemoTable *tables[] = {&memo->verdicts, &memo->refinements, &memo->outcomes,
                           &memo->odd_outcomes};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        PyMem_RawFree(tables[i]->entries);
        *tables[i] = (MemoTable){0};
    }
    PyMem_RawFree(memo->writes);
    memo->writes = NULL;
    memo->write_count = memo->write_capacity = 0;
}

void memo_free(Memo *memo) {
    empty(memo);
    PyMem_RawFree(memo);
}

int memo_forget(Memo *memo) {
    empty(memo);
    return rebuild(memo, &memo->verdicts, 0);
}

int32_t memo_refine(Memo *memo, int32_t state, uint64_t detail) {
    if (memo->state_count == MOST_STATES)
        return meter_out_of_memory(memo->meter, true);
    MemoEntry *entry = entry_for(memo, &memo->refinements, key_of(state, detail), 0);
    if (!entry)
        return -1;
    if (!entry->number)
        entry->number = (uint64_t)memo->state_count++;
    return (int32_t)entry->number;
}

Verdict memo_get(const Memo *memo, int32_t state, Py_ssize_t pos) {
    const MemoEntry *entry = slot_for(&memo->verdicts, key_of(state, (uint64_t)pos / 64));
    uint64_t bit = (uint64_t)1 << pos % 64;
    return entry->fails & bit ? FAILS : entry->succeeds & bit ? SUCCEEDS : UNKNOWN;
}

/* Return the bits of the positions from `first` to `last` that are in the block of `first`. */
static uint64_t bits_between(Py_ssize_t first, Py_ssize_t last) {
    uint64_t bits = ~(uint64_t)0 << first % 64;
    return last / 64 == first / 64 ? bits & ~(uint64_t)0 >> (63 - last % 64) : bits;
}

static MemoEntry *block_for(Memo *memo, MemoTable *table, int32_t state, Py_ssize_t pos) {
    return entry_for(memo, table, key_of(state, (uint64_t)pos / 64), (uint64_t)memo->horizon / 64);
}

int memo_set(Memo *memo, int32_t state, Py_ssize_t first, Py_ssize_t last, Verdict verdict) {
    for (; first <= last; first = (first | 63) + 1) {
        MemoEntry *entry = block_for(memo, &memo->verdicts, state, first);
        if (!entry)
            return -1;
        *(verdict == FAILS ? &entry->fails : &entry->succeeds) |= bits_between(first, last);
    }
    return 0;
}

int32_t memo_add_write(Memo *memo, int32_t rest, int32_t index, Py_ssize_t value) {
    size_t capacity = memo->write_capacity, number = memo->write_count + 1;
    if (number >= capacity) {
        bool over_limit = memo->meter->bytes + capacity * sizeof(Write) > WORKING_MEMORY;
        Write *writes =
            over_limit ? NULL
                       : with_room(memo->writes, &memo->write_capacity, number + 1, sizeof(Write));
        if (!writes)
            return meter_out_of_memory(memo->meter, over_limit);
        memo->writes = writes;
        memo->meter->bytes += (memo->write_capacity - capacity) * sizeof(Write);
    }
    memo->writes[memo->write_count = number] = (Write){index, rest, value};
    return (int32_t)number;
}

int32_t memo_outcome(const Memo *memo, int32_t state, Py_ssize_t pos) {
    if (!memo->outcomes.capacity)
        return 0;
    const MemoEntry *entry = slot_for(&memo->outcomes, key_of(state, (uint64_t)pos / 64));
    if (entry->succeeds >> pos % 64 & 1)
        return (int32_t)entry->number;
    const MemoTable *odd = &memo->odd_outcomes;
    return odd->capacity ? (int32_t)slot_for(odd, key_of(state, (uint64_t)pos))->number : 0;
}

int memo_succeed(Memo *memo, int32_t state, Py_ssize_t first, Py_ssize_t last, int32_t outcome) {
    if (memo_set(memo, state, first, last, SUCCEEDS) < 0)
        return -1;
    while (outcome && first <= last) {
        memo->last_with_outcome = Py_MAX(memo->last_with_outcome, last);
        MemoEntry *entry = block_for(memo, &memo->outcomes, state, first);
        if (entry && (!entry->number || entry->number == (uint64_t)outcome)) {
            entry->succeeds |= bits_between(first, last);
            first = (first | 63) + 1;
        } else if (entry) {
            entry = entry_for(memo, &memo->odd_outcomes, key_of(state, (uint64_t)first++),
                              (uint64_t)memo->horizon);
        }
        if (!entry)
            return -1;
        entry->number = (uint64_t)outcome;
    }
    return 0;
}
