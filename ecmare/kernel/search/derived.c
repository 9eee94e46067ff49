#include "derived.h"
#include "../dfa/dfa.h"
#include "window.h"

/* In a table for groups, how each thread after a move came about: a list of its parent thread and
 * then its actions. The last thread is the accepting one. An action is twice a slot, plus one if
 * the slot is cleared and not set. */
typedef Lists Origins;

typedef struct {
    Table table;
    PyObject *builder;
    bool tagged;
    Origins **origins; /* If it is tagged, for each cell. */
    size_t origin_count, origin_capacity;
} Derived;

static int keep_origins(Derived *d, size_t index, PyObject *threads) {
    Origins **origins = with_room(d->origins, &d->origin_capacity, index + 1, sizeof *origins);
    if (!origins)
        return no_memory();
    for (d->origins = origins; d->origin_count <= index; d->origin_count++)
        origins[d->origin_count] = NULL;
    PyMem_Free(origins[index]); /* It is there if an earlier answer was refused. */
    const Origins *loaded = origins[index] = read_lists(threads, (int64_t)INT32_MAX + 1);
    for (int32_t i = 0; loaded && i < loaded->count; i++)
        if (loaded->words[i] == loaded->words[i + 1])
            return malformed("a thread has no parent");
    return loaded ? 0 : -1;
}

/* The answer is (next row or 0 if there is none, whether a match ends here, origins). */
static Result store(Derived *d, size_t row, int32_t symbol, PyObject *answer, Cell *cell) {
    int64_t next, accepts;
    if (read_integer(answer, 0, 0, 2 * TABLE_MEMORY / table_cell_for(&d->table, 1), &next) < 0 ||
        read_integer(answer, 1, 0, 1, &accepts) < 0)
        return FAILED;
    if (count_items(answer) != 3)
        return malformed("a move has three parts");
    if (!table_reserve(&d->table, (size_t)next + 1))
        return no_memory();
    if (d->tagged &&
        keep_origins(d, row * d->table.stride + symbol, PySequence_Fast_GET_ITEM(answer, 2)) < 0)
        return FAILED;
    *cell = (next ? table_cell_for(&d->table, (size_t)next) : DEAD) | (accepts ? ACCEPTS : 0);
    return FOUND;
}

static Result build(Pass *pass, size_t row, int32_t symbol, Cell *cell) {
    Derived *d = (Derived *)pass->table;
    Meter *meter = pass->meter;
    meter_resume(meter);
    PyObject *answer = PyObject_CallFunction(d->builder, "niLN", (Py_ssize_t)row, symbol,
                                             (long long)(meter->earlier_steps + meter->steps),
                                             meter_seconds_left(meter));
    Result result = !answer             ? FAILED
                    : answer == Py_None ? GAVE_UP
                                        : store(d, row, symbol, answer, cell);
    Py_XDECREF(answer);
    return result;
}

static void release(Table *table) {
    Derived *d = (Derived *)table;
    for (size_t i = 0; i < d->origin_count; i++)
        PyMem_Free(d->origins[i]);
    PyMem_RawFree(d->origins);
    Py_XDECREF(d->builder);
}

/* The description is (the starts of intervals, their classes, the builder). */
static int load(Derived *d, PyObject *description) {
    if (count_items(description) != 3)
        return malformed("a table has three parts");
    PyObject **fields = PySequence_Fast_ITEMS(description);
    CharMap *classes = &d->table.classes;
    d->builder = Py_NewRef(fields[2]);
    if (charmap_load(classes, fields[0], fields[1]) < 0)
        return -1;
    int32_t count = 0;
    for (Py_ssize_t i = 0; i < classes->count; i++) {
        if (classes->values[i] < 0 || classes->values[i] >= classes->count)
            return malformed("a class is out of range");
        count = Py_MAX(count, classes->values[i] + 1);
    }
    return table_init(&d->table, count) && table_reserve(&d->table, 1) ? 0 : no_memory();
}

/* Begin a pass with a table of one kind. GAVE_UP means that there is none. */
static Result begin(Scan *scan, TableKind kind, Pass *pass, Py_ssize_t origin) {
    Table *table = tables_take(&scan->searcher->tables[kind]);
    if (RARELY(!table)) {
        PyObject *description = scan_ask(scan, "table", kind);
        if (!description || description == Py_None) {
            Py_XDECREF(description);
            return description ? GAVE_UP : FAILED;
        }
        Derived *d = PyMem_RawCalloc(1, sizeof(Derived));
        if (d)
            *d = (Derived){.table = {.build = build, .free = release},
                           .tagged = kind == TABLE_GROUPS};
        int status = d ? load(d, description) : no_memory();
        Py_DECREF(description);
        if (status < 0 && d)
            table_free(&d->table);
        if (status < 0)
            return FAILED;
        table = &d->table;
    }
    dfa_begin(pass, table, scan->machine.text, &scan->meter, origin);
    return FOUND;
}

static Result end(Scan *scan, TableKind kind, const Pass *pass, Result result) {
    meter_resume(&scan->meter);
    scan->reach = Py_MAX(scan->reach, pass->furthest);
    if (result == GAVE_UP)
        table_free(pass->table);
    else
        tables_put(&scan->searcher->tables[kind], pass->table);
    return result;
}

static Result last_match(Scan *scan, TableKind kind, Py_ssize_t *pos, Py_ssize_t stop) {
    Pass pass;
    Result result = begin(scan, kind, &pass, *pos);
    if (result != FOUND)
        return result;
    return end(scan, kind, &pass, dfa_last_match(&pass, 0, pos, stop, kind == TABLE_STARTS));
}

/* Have Python's engine find a match, or with `stop` at 0 or more, the groups of one. */
static Result in_python(Scan *scan, Py_ssize_t start, Py_ssize_t stop, Anchoring anchoring,
                        Py_ssize_t *slots) {
    Machine *m = &scan->machine;
    if (!scan->fallback &&
        !(scan->fallback = PyObject_CallMethod(scan->searcher->callbacks, "read", "OnN",
                                               subject_characters(&scan->subject), m->text.length,
                                               meter_seconds_left(m->meter))))
        return FAILED;
    bool finding = stop < 0;
    PyObject *answer =
        PyObject_CallMethod(scan->fallback, finding ? "span" : "slots", "nnN", start,
                            finding ? (Py_ssize_t)anchoring : stop, meter_seconds_left(m->meter));
    Result result = !answer ? FAILED : answer == Py_None ? NOT_FOUND : FOUND;
    for (Py_ssize_t i = 0; result == FOUND && i < (finding ? 2 : m->slot_count); i++) {
        int64_t index, lowest = !finding ? UNSET : i ? slots[0] : start;
        if (read_integer(answer, i, lowest, m->text.length, &index) < 0)
            result = FAILED;
        else
            slots[i] = (Py_ssize_t)index;
    }
    Py_XDECREF(answer);
    return result;
}

/* Find the end by a forward scan, and then the start by a backward one. */
static Result by_tables(Scan *scan, Py_ssize_t from, Anchoring anchoring) {
    Py_ssize_t *span = scan->machine.registers, length = scan->machine.text.length;
    span[0] = span[1] = from;
    Result result = last_match(scan, (TableKind)anchoring, &span[1], length);
    if (result != FOUND || anchoring != SEARCH)
        return result == FOUND && anchoring == FULL && span[1] < length ? NOT_FOUND : result;
    span[0] = span[1];
    return last_match(scan, TABLE_STARTS, &span[0], from);
}

Result derived_find(Scan *scan, Py_ssize_t start, Anchoring anchoring, bool may_use_tables) {
    scan->groups = GROUPS_UNKNOWN;
    Result result = may_use_tables ? by_tables(scan, start, anchoring) : GAVE_UP;
    if (result != GAVE_UP)
        return result;
    scan->dfa_ruled_out = true;
    if (window_cover_all(scan, &start) < 0)
        return FAILED;
    return in_python(scan, start, -1, anchoring, scan->machine.registers);
}

/* Record the origins of each move over the match, and of the one that accepts at its end. */
static Result record_moves(Pass *pass, Py_ssize_t start, Py_ssize_t count, const Origins **moves) {
    Cell cell;
    Result result = dfa_follow(pass, 0, class_at(pass, start - 1), &cell);
    for (Py_ssize_t i = 0; result == FOUND && i < count; i++) {
        if (cell & DEAD)
            return GAVE_UP;
        if (meter_spend(pass->meter, 2) < 0)
            return FAILED;
        int32_t symbol = class_at(pass, start + i);
        size_t index = (cell & ~(Cell)FLAGS) / sizeof(Cell) + symbol;
        if ((result = dfa_follow(pass, cell, symbol, &cell)) == FOUND)
            moves[i] = ((Derived *)pass->table)->origins[index];
    }
    return result == FOUND && !(cell & ACCEPTS) ? GAVE_UP : result;
}

/* Follow the accepting thread back to the start. The first action met on a slot is its latest. */
static Result trace_back(const Origins **moves, Py_ssize_t count, Meter *meter, Py_ssize_t *slots,
                         Py_ssize_t slot_count) {
    enum { UNDECIDED = -2 };
    for (Py_ssize_t slot = 2; slot < slot_count; slot++)
        slots[slot] = UNDECIDED;
    int32_t thread = moves[count - 1]->count - 1;
    for (Py_ssize_t i = count - 1; i >= 0; i--) {
        const int32_t *words = moves[i]->words;
        if (thread < 0 || thread >= moves[i]->count)
            return GAVE_UP;
        for (int32_t k = words[thread] + 1; k < words[thread + 1]; k++)
            if (words[k] / 2 < slot_count && slots[words[k] / 2] == UNDECIDED)
                slots[words[k] / 2] = words[k] % 2 ? -1 : slots[0] + i;
        thread = words[words[thread]];
        if (RARELY(i % CHUNK == CHUNK - 1) && meter_poll(meter) < 0)
            return FAILED;
    }
    for (Py_ssize_t slot = 2; slot < slot_count; slot++)
        slots[slot] = Py_MAX(slots[slot], -1);
    return FOUND;
}

static Result tagged_groups(Pass *pass, Py_ssize_t *slots, Py_ssize_t slot_count) {
    const Origins *few[512], **moves = few;
    Py_ssize_t count = slots[1] - slots[0] + 1;
    if ((size_t)count > Py_ARRAY_LENGTH(few)) {
        bool over_limit = (size_t)count > WORKING_MEMORY / sizeof *moves;
        if (over_limit || !(moves = PyMem_RawMalloc(count * sizeof *moves)))
            return meter_out_of_memory(pass->meter, over_limit);
    }
    Result result = record_moves(pass, slots[0], count, moves);
    if (result == FOUND)
        result = trace_back(moves, count, pass->meter, slots, slot_count);
    if (moves != few)
        PyMem_RawFree((void *)moves);
    return result;
}

Result derived_groups(Scan *scan, Py_ssize_t *slots) {
    Pass pass;
    Result result = scan->fallback ? GAVE_UP : begin(scan, TABLE_GROUPS, &pass, slots[0]);
    if (result == FOUND)
        result =
            end(scan, TABLE_GROUPS, &pass, tagged_groups(&pass, slots, scan->machine.slot_count));
    return result == GAVE_UP ? in_python(scan, slots[0], slots[1], START, slots) : result;
}
