/* Scanning with a lazy DFA. A scan gives up if it runs out of steps, or a cell cannot be built. */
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

/* Scan from `*pos` towards `stop`, and leave `*pos` at the last position where a match ends. */
Result dfa_last_match(Pass *pass, size_t start_row, Py_ssize_t *pos, Py_ssize_t stop,
                      bool backward);

/* The starts that a *seeking* scan tries. It tries them all at once, as if after `.*?`. */
typedef struct {
    Py_ssize_t first; /* It is raised to the last position where no match was under way. */
    Py_ssize_t last;
    Py_ssize_t last_likely; /* The prefilter's last start. Past it, an idle scan stops. */
} Starts;

/* Set `*end` to the earliest end of any match. At the last start, the scan follows the row's spare
 * cell, to a state with the same threads that starts no new ones. */
Result dfa_first_match(Pass *pass, size_t start_row, Starts *starts, Py_ssize_t *end);
