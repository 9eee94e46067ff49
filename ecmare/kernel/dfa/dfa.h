/* Scanning with a lazy DFA. A scan gives up if its pass is spent, or a cell cannot be built. */
#pragma once

#include "table.h"

/* Get ready to scan from `origin`, with no limit on the steps. */
void dfa_begin(Pass *pass, Table *table, Text text, Meter *meter, Py_ssize_t origin);

static inline int32_t class_at(const Pass *pass, Py_ssize_t index) {
    if (RARELY(index == pass->last_line_feed))
        return pass->table->last_line_feed_class;
    return charmap_get(&pass->table->classes, char_or_edge(pass->text, pass->text.width, index));
}

Result dfa_build(Pass *pass, Cell row, int32_t symbol, Cell *cell);

/* Set `*cell` to the move from the row that `from` leads to, building it if need be. */
static inline Result dfa_follow(Pass *pass, Cell from, int32_t symbol, Cell *cell) {
    *cell = pass->table->cells[(from & ~(Cell)FLAGS) / sizeof(Cell) + symbol];
    return RARELY(*cell == UNBUILT) ? dfa_build(pass, from & ~(Cell)FLAGS, symbol, cell) : FOUND;
}

/* Scan from `*pos` towards `stop`, and leave `*pos` at the last place where a match ends. */
Result dfa_last_match(Pass *pass, size_t start_row, Py_ssize_t *pos, Py_ssize_t stop,
                      bool backward);

/* The starts that a seeking scan tries. */
typedef struct {
    Py_ssize_t first; /* It is raised to the last place where no match was under way. */
    Py_ssize_t last;
    Py_ssize_t last_likely; /* Past this, the scan stops as soon as no match is under way. */
} Starts;

/* Find where the first match to end does so. The spare cell of a row stops the seeking. */
Result dfa_first_match(Pass *pass, size_t start_row, Starts *starts, Py_ssize_t *end);
