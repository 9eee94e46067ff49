#include "window.h"

enum {
    /* The first window is sized by what the pattern's last calls read, within these bounds. */
    SMALLEST = 32,
    LARGEST_FIRST = 2048,
    GROWTH = 4,
    /* From this size on, a window that an iteration has used up moves on and does not grow. */
    LARGE = 1 << 16,
    /* The characters kept before the start, for the assertions that look there. */
    CONTEXT = 8,
    /* What a view costs in the backtracker's steps: however short, and for each astral character.
     */
    STEPS_PER_VIEW = 80,
    STEPS_PER_CHANGE = 3,
};

/* Show the engines the text round `index`, and set `*start` to the position of that character, or
 * of its second half. A tuned program may turn out to need no window. */
static int load(Scan *scan, Py_ssize_t index, bool half, Py_ssize_t *start) {
    Window *window = &scan->window;
    Subject *subject = &scan->subject;
    const Searcher *searcher = scan->searcher;
    Machine *m = &scan->machine;
    Text text = text_of(subject->string);
    InPlace needed = window->errand == ONE_START ? IN_PLACE_IF_ANCHORED : IN_PLACE_ALWAYS;
    bool in_place = searcher->program && searcher->program->in_place >= needed && !half;
    window->from = !in_place && index > window->before ? index - window->before : 0;
    window->cut_short = !in_place && (subject->endpos - index) / 2 > window->size;
    text.length = window->cut_short ? index + window->size : subject->endpos;
    View *view = NULL;
    if (!in_place) {
        scan->meter.steps += (text.length - window->from) / 8;
        if (view_of(text, window->from, searcher->unicode, &scan->meter, &view) < 0)
            return -1;
        scan->meter.steps += view ? STEPS_PER_VIEW + STEPS_PER_CHANGE * Py_SIZE(view) : 0;
    }
    Py_XSETREF(subject->view, view);
    m->text = view ? text_of(view->characters) : text;
    m->floor = view ? 0 : window->from;
    *start = view ? view_from_text(view, index) + half : index;
    return 0;
}

int window_open(Scan *scan, Py_ssize_t *start, bool half) {
    scan->window.size = Py_MAX(SMALLEST, scan->searcher->first_window);
    scan->window.before = CONTEXT;
    return load(scan, *start, half && !scan->searcher->unicode, start);
}

bool window_sufficed(const Scan *scan, Py_ssize_t start) {
    /* The last character may be half of a pair. */
    if ((scan->window.cut_short && scan->reach >= scan->machine.text.length - 1) ||
        (scan->window.from > 0 && scan->machine.reached_floor))
        return false;
    int *size = &scan->searcher->first_window;
    Py_ssize_t read = Py_MIN(scan->reach - start, LARGEST_FIRST);
    *size = (int)Py_MAX(read + read / 4, *size - *size / 8);
    return true;
}

static int load_afresh(Scan *scan, Py_ssize_t index, bool half, Py_ssize_t *start) {
    if (load(scan, index, half, start) < 0)
        return -1;
    /* The characters have changed, so all that was learnt of them is forgotten. */
    machine_drop_memo(&scan->machine);
    scan_drop_helpers(scan);
    scan->machine.reached_floor = false;
    scan->machine.pace = (FilterPace){0};
    scan->reach = scan->origin = *start;
    scan->steps_at_origin = scan->meter.steps;
    /* `load` has looked at the searcher's program, so that must be the one to run. */
    return machine_load(&scan->machine, scan->searcher->program);
}

static int reload(Scan *scan, Py_ssize_t *start) {
    const Subject *subject = &scan->subject;
    return load_afresh(scan, subject_index(subject, *start, false),
                       view_splits(subject->view, *start), start);
}

int window_seek(Scan *scan, Py_ssize_t index, bool half, Py_ssize_t *start) {
    const Subject *subject = &scan->subject;
    const View *view = subject->view;
    if (half && (scan->searcher->is_bytes || PyUnicode_READ_CHAR(subject->string, index) <= 0xFFFF))
        return malformed("only an astral character has halves");
    if ((half && !view) || (scan->window.cut_short &&
                            index + 1 >= subject_index(subject, scan->machine.text.length, false)))
        return load_afresh(scan, index, half, start);
    *start = view ? view_from_text(view, index) + half : index;
    scan->reach = Py_MAX(scan->reach, *start);
    return 0;
}

int window_jump(Scan *scan, Py_ssize_t index, bool half, Py_ssize_t *start) {
    Window *window = &scan->window;
    if (index - subject_index(&scan->subject, *start, false) > window->size) {
        window->size = Py_MAX(SMALLEST, scan->searcher->first_window);
        window->before = CONTEXT;
    }
    return window_seek(scan, index, half, start);
}

int window_move(Scan *scan, Py_ssize_t *start) {
    Window *window = &scan->window;
    Py_ssize_t used = *start - scan->machine.floor - window->before;
    if (window->from > 0 && scan->machine.reached_floor) {
        window->before = Py_MAX(SMALLEST, GROWTH * window->before);
        window->size = Py_MAX(window->size, window->before);
    } else if (window->size < LARGE || used < window->size / 2) {
        window->size *= GROWTH;
    }
    return reload(scan, start);
}

int window_cover_all(Scan *scan, Py_ssize_t *start) {
    if (!window_is_partial(&scan->window))
        return 0;
    scan->window.before = scan->window.size = scan->subject.endpos;
    return reload(scan, start);
}
