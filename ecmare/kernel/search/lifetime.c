#include "lifetime.h"
#include "window.h"

static inline Py_ssize_t slot_count(const Searcher *searcher) {
    return 2 * (1 + searcher->group_count + searcher->notes_last);
}

static inline void init(Scan *scan, Searcher *searcher) {
    scan->searcher = searcher;
    scan->meter = (Meter){.state = searcher->state, .earlier_steps = searcher->steps};
    machine_init(&scan->machine, &scan->meter, slot_count(searcher));
    scan->machine.maxima_hold = scan->tuning_is_due = false;
    scan->subject.view = NULL;
    scan->subject.export = NULL;
    scan->window.from = scan->expected = 0;
    scan->window.cut_short = scan->overran = scan->dfa_was_tried = scan->dfa_ruled_out = false;
    scan->steps_at_origin = scan->group_excess = 0;
    scan->tune_at = INT64_MAX;
    scan->fallback = NULL;
    scan->lookarounds = NULL;
    scan->stage = searcher->stage;
    if (RARELY(searcher->timeout))
        meter_set_timeout(&scan->meter, searcher->timeout);
}

int scan_open(Scan *scan, Searcher *searcher, const Subject *given, bool half, Errand errand,
              Py_ssize_t *start) {
    PyObject *string = given->string;
    Machine *m = &scan->machine;
    init(scan, searcher);
    if (RARELY(!searcher->has_traits)) {
        if (scan_ask_for_traits(scan) < 0)
            return -1;
        m->slot_count = slot_count(searcher);
    }
    Export *export;
    if (read_text(searcher->state, string, searcher->is_bytes, "the text", &m->text, &export) < 0)
        return -1;
    Py_ssize_t pos = *start = Py_MAX(0, Py_MIN(given->pos, m->text.length));
    Py_ssize_t endpos = m->text.length = Py_MAX(0, Py_MIN(given->endpos, m->text.length));
    scan->window.errand = errand;
    scan->subject = (Subject){string, NULL, pos, endpos, export};
    if (searcher->sees_surrogates && m->text.width >= (searcher->unicode ? 2 : 4) &&
        pos <= endpos && window_open(scan, start, half) < 0)
        return -1;
    scan->reach = scan->origin = *start;
    return machine_load(m, searcher->program);
}

int scan_reopen(Scan *scan, Searcher *searcher, const Subject *subject) {
    init(scan, searcher);
    scan->subject = *subject;
    Py_XINCREF(subject->view);
    Py_XINCREF(subject->export);
    scan->machine.text = subject_text(searcher, subject);
    if (!subject->view)
        scan->machine.text.length = subject->endpos;
    scan->reach = scan->origin = 0;
    return machine_load(&scan->machine, searcher->program);
}

void scan_release(Scan *scan) {
    scan_drop_helpers(scan);
    Py_CLEAR(scan->subject.export);
}

void scan_close(Scan *scan) {
    scan->searcher->steps += scan->meter.steps;
    machine_free(&scan->machine);
    scan_release(scan);
    Py_XDECREF(scan->subject.view);
}
