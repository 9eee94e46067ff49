/* The transition table of a lazy DFA: a row for each state, and a cell for each class of character.
 * A builder fills each cell the first time that it is needed: subsets.c from a program, or
 * derived.c from Python's derivatives. Only one scan uses a table at a time. */
#pragma once

#include "../support/charset.h"
#include "../support/meter.h"

/* The offset in bytes of the next row, with flags in its low bits, so that one test finds every
 * special case. ACCEPTS means that a match ends before the character. */
typedef uint32_t Cell;
enum { ACCEPTS = 1, DEAD = 2, UNBUILT = 4, FLAGS = 7 };

/* The most that a table may take up, with its builder's records. */
#define TABLE_MEMORY ((size_t)32 << 20)

typedef struct Table Table;

/* A table at work on a text, and the steps that it is allowed. */
typedef struct {
    Table *table;
    Text text;
    Meter *meter;
    Py_ssize_t origin, furthest;
    Py_ssize_t last_line_feed; /* The index that has `last_line_feed_class`, or PY_SSIZE_T_MAX. */
    /* Past this step, tuning is due, so it gives up as soon as little would be read again. */
    int64_t last_step;
    /* It gives up at once if the meter passes `allowance` by more than `rate` steps for each
     * character that it has covered. Following cells is linear, and is not held against it. */
    double allowance, rate;
    int64_t building; /* The steps spent on building cells. */
    /* If not 0, it gives up at this time if it has done little but build. */
    double patience;
} Pass;

/* The first rows are *start rows*, not states: their cell for the class of the character before a
 * start leads to the start state. */
struct Table {
    CharMap classes;
    int32_t class_count;
    /* The class of a line feed that ends the text, or 0 if that is like any other line feed. With
     * a class of its own, LAST_LINE_END is a test of one character. Only forward scans use it. */
    int32_t last_line_feed_class;
    size_t stride; /* The cells in a row: one for each class, then at least one spare. */
    Cell *cells;
    size_t row_count, capacity;
    Cell idle_end; /* A state in the rows before this has no match under way. */
    /* Work out a cell. It may add rows, which moves `cells`. */
    Result (*build)(Pass *pass, size_t row, int32_t symbol, Cell *cell);
    void (*free)(Table *table);
    Table *next; /* In a pattern's list of the tables that no scan is using. */
};

static inline bool pass_is_spent(const Pass *pass) {
    Py_ssize_t covered = pass->furthest - pass->origin;
    return (double)pass->meter->steps > pass->allowance + pass->rate * (double)covered ||
           (pass->building > covered && meter_is_past(pass->patience));
}

static inline Cell table_cell_for(const Table *table, size_t row) {
    return (Cell)(row * table->stride * sizeof(Cell));
}

static inline size_t table_row_of(const Table *table, Cell cell) {
    return cell / (table->stride * sizeof(Cell));
}

/* Finish a table whose classes are loaded. False if there is no memory. */
bool table_init(Table *table, int32_t class_count);

/* Add unbuilt rows until there are `count`. False if there is no memory. */
bool table_reserve(Table *table, size_t count);

/* Take the first table off a list, or return NULL; put one back; free them all. */
Table *tables_take(Table **list);
void tables_put(Table **list, Table *table);
void tables_clear(Table **list);

void table_free(Table *table);
