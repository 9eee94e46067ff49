/* A state is a mode, the character before it, and a list of the NFA's threads.
 *
 * While seeking, each character starts the whole pattern again, and for a list of words that is
 * thousands of threads. So a state may also list *bundles*: states of MODE_ALL that stand for all
 * their threads, and whose own cells say where those go. The start is always such a bundle. */
#include "subsets.h"
#include "alphabet.h"
#include "nfa.h"

enum {
    /* A bundle with no more threads than this is replaced by them. */
    SMALL_BUNDLE = 32,
    /* What a cell costs beyond following its threads, in the backtracker's steps. */
    STEPS_PER_CELL = 60,
};

typedef struct {
    size_t first; /* Its threads are in the pool from here on, and then the rows of its bundles. */
    uint32_t thread_count, bundle_count;
    int32_t context;
    Mode mode;
    uint32_t listed; /* The last step of the NFA that listed this state as a bundle. */
} State;

/* A thread or a bundle. Most threads of a large state wait for one character, and that is kept
 * here, so that the others can be passed over without a look at the program. */
typedef struct {
    int32_t number;
    int32_t wanted; /* Or -1. */
} Item;

typedef struct {
    Table table;
    Program *program;
    Alphabet alphabet;
    Nfa nfa;
    State *states; /* For each row. */
    Item *pool;
    int32_t *bundles; /* The rows of the bundles after the current step. */
    size_t state_capacity, pool_count, pool_capacity, bundle_count, bundle_capacity;
    Index index;
} Subsets;

static uint32_t hash_of(const Subsets *s, Mode mode, int32_t context) {
    uint32_t hash = mixed((uint64_t)context * MODE_COUNT + mode);
    for (size_t i = 0; i < s->nfa.thread_count; i++)
        hash =
            hash * (mode == MODE_ORDERED ? 31 : 1) + mixed(s->nfa.threads[i] + ((uint64_t)1 << 40));
    for (size_t i = 0; i < s->bundle_count; i++)
        hash += mixed(s->bundles[i] + ((uint64_t)1 << 41));
    return hash;
}

/* Tell whether a state lists just the threads and bundles after the current step. */
static bool lists_the_same(const Subsets *s, const State *state) {
    const Nfa *nfa = &s->nfa;
    if (state->thread_count != nfa->thread_count || state->bundle_count != s->bundle_count)
        return false;
    const Item *items = s->pool + state->first;
    for (size_t i = 0; i < state->thread_count; i++)
        if (nfa->ordered ? items[i].number != nfa->threads[i]
                         : nfa->marks[items[i].number].listed != nfa->step)
            return false;
    for (size_t i = 0; i < state->bundle_count; i++)
        if (s->states[items[state->thread_count + i].number].listed != nfa->step)
            return false;
    return true;
}

static bool make_room_for_state(Subsets *s, size_t item_count) {
    size_t rows = s->table.row_count + 1, items = s->pool_count + item_count;
    size_t row_size = s->table.stride * sizeof(Cell) + sizeof(State) + 2 * sizeof(IndexEntry);
    /* However large the program is, each of its instructions can be in a few states. */
    size_t limit = TABLE_MEMORY + sizeof(Item) * s->program->length;
    if (rows * row_size + items * sizeof(Item) + nfa_bytes(&s->nfa) > limit)
        return false;
    State *states = with_room(s->states, &s->state_capacity, rows, sizeof(State));
    s->states = states ? states : s->states;
    Item *pool = with_room(s->pool, &s->pool_capacity, items, sizeof(Item));
    s->pool = pool ? pool : s->pool;
    return states && pool && table_reserve(&s->table, rows);
}

/* Set `*cell` to the state after the current step, adding a row for it if it is new. */
static Result intern(Subsets *s, Mode mode, int32_t context, Cell *cell) {
    Nfa *nfa = &s->nfa;
    *cell = nfa->accepts ? ACCEPTS : 0;
    if (mode == MODE_SEEKING ? nfa->accepts : nfa->thread_count + s->bundle_count == 0) {
        *cell |= DEAD;
        return nfa->full ? GAVE_UP : FOUND;
    }
    if ((nfa->full |= !index_reserve(&s->index)))
        return GAVE_UP;
    uint32_t hash = hash_of(s, mode, context);
    IndexEntry *entry = NULL;
    while ((entry = index_probe(&s->index, hash, entry))->number) {
        const State *state = &s->states[entry->number];
        if (state->mode == mode && state->context == context && lists_the_same(s, state))
            break;
    }
    if (!entry->number) {
        size_t row = s->table.row_count;
        if ((nfa->full |= !make_room_for_state(s, nfa->thread_count + s->bundle_count)))
            return GAVE_UP;
        s->states[row] = (State){s->pool_count,
                                 (uint32_t)nfa->thread_count,
                                 (uint32_t)s->bundle_count,
                                 context,
                                 mode,
                                 0};
        for (size_t i = 0; i < nfa->thread_count; i++)
            s->pool[s->pool_count++] = (Item){nfa->threads[i], nfa_wanted(nfa, nfa->threads[i])};
        for (size_t i = 0; i < s->bundle_count; i++)
            s->pool[s->pool_count++] = (Item){s->bundles[i], -1};
        index_fill(&s->index, entry, hash, (int32_t)row);
    }
    *cell |= table_cell_for(&s->table, entry->number);
    return FOUND;
}

static void begin_step(Subsets *s, Mode mode) {
    nfa_begin(&s->nfa, mode == MODE_ORDERED);
    s->bundle_count = 0;
}

static Result start_state(Subsets *s, Mode mode, int32_t context, Cell *cell) {
    begin_step(s, mode);
    if (mode != MODE_SEEKING)
        nfa_add(&s->nfa, 0);
    return intern(s, mode, context, cell);
}

static void add_bundle(Subsets *s, size_t row, Meter *meter) {
    State *state = &s->states[row];
    if (state->thread_count <= SMALL_BUNDLE) {
        for (size_t i = 0; i < state->thread_count; i++)
            nfa_add(&s->nfa, s->pool[state->first + i].number);
        meter->steps += state->thread_count;
    } else if (state->listed != s->nfa.step) {
        int32_t *bundles =
            with_room(s->bundles, &s->bundle_capacity, s->bundle_count + 1, sizeof(int32_t));
        s->nfa.full |= !bundles;
        if (bundles)
            (s->bundles = bundles)[s->bundle_count++] = (int32_t)row;
        state->listed = s->nfa.step;
    }
}

/* Set `*cell` to where bundle `index` of a state goes. One past its last means the start bundle. */
static Result follow_bundle(Pass *pass, const State *state, size_t index, int32_t symbol,
                            Cell *cell) {
    Subsets *s = (Subsets *)pass->table;
    Result result = FOUND;
    if (index < state->bundle_count)
        *cell =
            table_cell_for(&s->table, s->pool[state->first + state->thread_count + index].number);
    else
        result = dfa_follow(pass, table_cell_for(&s->table, MODE_ALL), state->context, cell);
    return result == FOUND ? dfa_follow(pass, *cell, symbol, cell) : result;
}

static Result next_state(Pass *pass, State state, int32_t symbol, Cell *cell) {
    Subsets *s = (Subsets *)pass->table;
    size_t bundle_count = state.bundle_count + (state.mode == MODE_SEEKING);
    Result result = FOUND;
    /* Building a bundle's cell is a step of its own, so they all come first. */
    for (size_t i = 0; i < bundle_count && result == FOUND; i++)
        result = follow_bundle(pass, &state, i, symbol, cell);
    begin_step(s, state.mode);
    Py_UCS4 before = s->alphabet.representatives[state.context],
            next = s->alphabet.representatives[symbol];
    s->nfa.at_last_line_feed = symbol && symbol == s->table.last_line_feed_class;
    const Item *items = s->pool + state.first;
    for (size_t i = 0; i < state.thread_count && result == FOUND; i++)
        if (items[i].wanted < 0 || (Py_UCS4)items[i].wanted == next)
            result = nfa_advance(&s->nfa, pass, items[i].number, before, next);
    pass->meter->steps += state.thread_count / 2;
    for (size_t i = 0; i < bundle_count && result == FOUND; i++) {
        result = follow_bundle(pass, &state, i, symbol, cell);
        s->nfa.accepts |= *cell & ACCEPTS;
        if (!(*cell & DEAD))
            add_bundle(s, table_row_of(&s->table, *cell), pass->meter);
    }
    return result == FOUND ? intern(s, state.mode, s->alphabet.contexts[symbol], cell) : result;
}

static Result stop_seeking(Pass *pass, State state, Cell *cell) {
    Subsets *s = (Subsets *)pass->table;
    begin_step(s, MODE_ALL);
    for (size_t i = 0; i < state.thread_count; i++)
        nfa_add(&s->nfa, s->pool[state.first + i].number);
    for (size_t i = 0; i < state.bundle_count; i++)
        add_bundle(s, s->pool[state.first + state.thread_count + i].number, pass->meter);
    return intern(s, MODE_ALL, state.context, cell);
}

static Result build(Pass *pass, size_t row, int32_t symbol, Cell *cell) {
    Subsets *s = (Subsets *)pass->table;
    pass->meter->steps += STEPS_PER_CELL + (int64_t)s->table.stride / 8; /* It may add a row. */
    return row < MODE_COUNT ? start_state(s, (Mode)row, s->alphabet.contexts[symbol], cell)
           : symbol == s->table.class_count ? stop_seeking(pass, s->states[row], cell)
                                            : next_state(pass, s->states[row], symbol, cell);
}

/* Add the start rows, and after them the seeking states with no match under way. */
static bool add_first_rows(Subsets *s) {
    bool ok = table_reserve(&s->table, MODE_COUNT);
    Cell cell;
    for (int32_t class = 0; ok && class < s->alphabet.count; class++)
        ok = s->alphabet.contexts[class] != class ||
             start_state(s, MODE_SEEKING, class, &cell) == FOUND;
    s->table.idle_end = table_cell_for(&s->table, s->table.row_count);
    return ok;
}

static void release(Table *table) {
    Subsets *s = (Subsets *)table;
    nfa_free(&s->nfa);
    alphabet_free(&s->alphabet);
    index_clear(&s->index);
    PyMem_RawFree(s->states);
    PyMem_RawFree(s->pool);
    PyMem_RawFree(s->bundles);
    Py_DECREF(s->program);
}

Table *subsets_new(Program *program, Meter *meter) {
    Subsets *s = PyMem_RawCalloc(1, sizeof(Subsets));
    if (!s)
        return NULL;
    s->table.build = build;
    s->table.free = release;
    s->program = (Program *)Py_NewRef(program);
    if (program_widen(program) == 0 &&
        alphabet_of(program, &s->alphabet, &s->table, &meter->steps) &&
        table_init(&s->table, s->alphabet.count) && nfa_init(&s->nfa, program) && add_first_rows(s))
        return &s->table;
    table_free(&s->table);
    return NULL;
}

const Program *subsets_program(const Table *table) {
    return ((const Subsets *)table)->program;
}

bool subsets_is_full(const Table *table) {
    return ((const Subsets *)table)->nfa.full;
}
