#include "dfa.h"

/* What starting a scan costs, in steps. */
enum { START_STEPS = 8 };

void dfa_begin(Pass *pass, Table *table, Text text, Meter *meter, Py_ssize_t origin) {
    *pass =
        (Pass){table, text, meter, origin, origin, PY_SSIZE_T_MAX, INT64_MAX, Py_HUGE_VAL, 0, 0, 0};
    if (table->last_line_feed_class && is_last_line_feed(text, text.width, text.length - 1))
        pass->last_line_feed = text.length - 1;
}

Result dfa_build(Pass *pass, Cell row, int32_t symbol, Cell *cell) {
    if (pass_is_spent(pass))
        return GAVE_UP;
    Table *table = pass->table;
    int64_t steps = pass->meter->steps, building = pass->building;
    Result result = table->build(pass, table_row_of(table, row), symbol, cell);
    pass->building = building + pass->meter->steps - steps;
    if (result == FOUND)
        table->cells[row / sizeof(Cell) + symbol] = *cell;
    return result;
}

/* Take one transition. The class is added first, so that only one load waits for the row. */
SPECIALIZED Cell move(const Cell *cells, const CharMap *classes, Cell row, Py_UCS4 c, int width) {
    int32_t symbol = width == 1 || !RARELY(c >= classes->direct_count) ? classes->direct[c]
                                                                       : charmap_get(classes, c);
    return *(const Cell *)((const char *)(cells + symbol) + row);
}

/* Return where a forward inner loop from `pos` must pause: at `stop`, to poll the meter, or at the
 * last line feed, whose class `move` does not know. */
static inline Py_ssize_t next_pause(const Pass *pass, Py_ssize_t pos, Py_ssize_t stop) {
    return Py_MIN(Py_MIN(stop, pos + CHUNK), Py_MAX(pos, pass->last_line_feed));
}

static inline int spend(Pass *pass, int64_t steps) {
    pass->allowance += (double)steps;
    return meter_spend(pass->meter, steps);
}

/* Account for a stretch of characters, and take the step at its end with every check. */
SPECIALIZED Result careful_step(Pass *pass, Cell row, Py_ssize_t index, Py_ssize_t stretch,
                                Cell *cell) {
    pass->furthest = Py_MAX(pass->furthest, index);
    CharMap *classes = &pass->table->classes;
    /* Tabulate the classes up to U+FFFF once one past U+00FF is met. Without the memory for that,
     * binary search still serves. */
    if (RARELY(classes->direct_count <= 0x100) &&
        char_or_edge(pass->text, pass->text.width, index) - 0x100 < 0x10000 - 0x100)
        charmap_tabulate(classes, 0, 0x10000);
    if (spend(pass, stretch + 1) < 0)
        return FAILED;
    return dfa_follow(pass, row, class_at(pass, index), cell);
}

SPECIALIZED Result last_match(Pass *pass, Cell cell, Py_ssize_t *from, Py_ssize_t stop, int width,
                              bool backward) {
    const void *data = pass->text.data;
    Py_ssize_t pos = *from, last = -1, step = backward ? -1 : 1;
    while (!(cell & DEAD)) {
        const CharMap classes = pass->table->classes;
        const Cell *cells = pass->table->cells;
        Cell row = cell & ~(Cell)FLAGS;
        Py_ssize_t began = pos;
        Py_ssize_t pause = backward ? Py_MAX(stop, pos - CHUNK) : next_pause(pass, pos, stop);
        for (; pos != pause; pos += step) {
            cell = move(cells, &classes, row, read_char(data, width, pos - backward), width);
            if (cell & FLAGS) {
                if (cell & (DEAD | UNBUILT))
                    break;
                last = pos;
                cell -= ACCEPTS;
            }
            row = cell;
        }
        Result result = careful_step(pass, row, pos - backward, (pos - began) * step, &cell);
        if (result != FOUND)
            return result;
        if (cell & ACCEPTS)
            last = pos;
        if (pos == stop)
            break;
        pos += step;
    }
    *from = last;
    return last < 0 ? NOT_FOUND : FOUND;
}

SPECIALIZED Result last_match_of_width(Pass *pass, Cell cell, Py_ssize_t *pos, Py_ssize_t stop,
                                       int width, bool backward) {
    return backward ? last_match(pass, cell, pos, stop, width, true)
                    : last_match(pass, cell, pos, stop, width, false);
}

static inline Result start(Pass *pass, size_t row, Py_ssize_t neighbour, Cell *cell) {
    if (spend(pass, START_STEPS) < 0)
        return FAILED;
    return dfa_follow(pass, table_cell_for(pass->table, row), class_at(pass, neighbour), cell);
}

Result dfa_last_match(Pass *pass, size_t start_row, Py_ssize_t *pos, Py_ssize_t stop,
                      bool backward) {
    Cell cell;
    Result result = start(pass, start_row, *pos - !backward, &cell);
    return result != FOUND         ? result
           : pass->text.width == 1 ? last_match_of_width(pass, cell, pos, stop, 1, backward)
           : pass->text.width == 2 ? last_match_of_width(pass, cell, pos, stop, 2, backward)
                                   : last_match_of_width(pass, cell, pos, stop, 4, backward);
}

SPECIALIZED Result first_match(Pass *pass, Cell cell, Starts *starts, Py_ssize_t *end, int width) {
    const void *data = pass->text.data;
    const Cell idle_end = pass->table->idle_end;
    for (Py_ssize_t pos = starts->first; !(cell & DEAD); pos++) {
        const CharMap classes = pass->table->classes;
        const Cell *cells = pass->table->cells;
        bool unlikely = pos >= starts->last_likely; /* Whether every later start is unlikely. */
        Cell row = cell, lowest = unlikely ? idle_end : 0;
        if (row < idle_end && pos > starts->last_likely) {
            starts->first = pos;
            return NOT_FOUND;
        }
        Py_ssize_t began = pos, idle = starts->first,
                   pause = next_pause(pass, pos, pass->text.length);
        pause = Py_MIN(pause, pos <= starts->last ? starts->last : pause);
        pause = Py_MIN(pause, unlikely ? pause : starts->last_likely);
        for (; pos < pause; pos++) {
            idle = row < idle_end ? pos : idle;
            cell = move(cells, &classes, row, read_char(data, width, pos), width);
            if (RARELY((cell & FLAGS) || cell < lowest))
                break;
            row = cell;
        }
        if (pos < pause && !(cell & FLAGS)) {
            starts->first = pos + 1;
            pass->furthest = Py_MAX(pass->furthest, pos);
            return spend(pass, pos + 1 - began) < 0 ? FAILED : NOT_FOUND;
        }
        starts->first = row < idle_end ? pos : idle;
        if (RARELY(pass->meter->steps > pass->last_step) && pos - starts->first < CHUNK / 16)
            return GAVE_UP;
        Result result = careful_step(pass, row, pos, pos - began, &cell);
        if (result != FOUND || cell & ACCEPTS) {
            *end = pos;
            return result;
        }
        if (pos == pass->text.length)
            break;
        if (pos == starts->last && !(cell & DEAD) &&
            (result = dfa_follow(pass, cell, pass->table->class_count, &cell)) != FOUND)
            return result;
    }
    starts->first = starts->last + 1;
    return NOT_FOUND;
}

Result dfa_first_match(Pass *pass, size_t start_row, Starts *starts, Py_ssize_t *end) {
    Cell cell;
    Result result = start(pass, start_row, starts->first - 1, &cell);
    return result != FOUND         ? result
           : pass->text.width == 1 ? first_match(pass, cell, starts, end, 1)
           : pass->text.width == 2 ? first_match(pass, cell, starts, end, 2)
                                   : first_match(pass, cell, starts, end, 4);
}
