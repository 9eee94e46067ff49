/* Working out a match's groups, when someone first asks for one. */
#include "scan.h"

enum { RERUN_STEPS_PER_CHARACTER = 64 };

static Result by_automaton(Scan *scan, Py_ssize_t *slots) {
    Machine *m = &scan->machine;
    PyObject *table = scan->fallback ? Py_NewRef(Py_None) : scan_table(scan, TABLE_GROUPS);
    if (!table)
        return FAILED;
    Result result = GAVE_UP;
    if (table != Py_None) {
        result = dfa_groups((Table *)table, m->text, &m->meter, slots, m->slot_count);
        meter_resume(&m->meter);
        if (result == GAVE_UP)
            Py_CLEAR(scan->searcher->tables[TABLE_GROUPS]);
    }
    Py_DECREF(table);
    return result == GAVE_UP ? scan_in_python(scan, slots[0], slots[1], START, slots) : result;
}

/* Find the groups of a match that the DFA found, by running the backtracker on just that span. It
 * needs a memo of its own, since a path that fails for this end may succeed for another. The steps
 * allowed before a memo starts are shared by all the reruns of a scan, to keep their sum linear. */
static Result by_rerun(Scan *scan, Py_ssize_t *slots) {
    Scan rerun;
    Py_ssize_t start;
    const Subject *subject = &scan->subject;
    Result result = FAILED;
    int status =
        scan_open(&rerun, scan->searcher, subject->string, subject->pos, subject->endpos, &start);
    int64_t allowance = scan->searcher->memo_after;
    if (status == 0 && rerun.tuned && rerun.machine.program && allowance >= 0 &&
        scan->rerun_excess > allowance)
        status = machine_start_memo(&rerun.machine);
    if (status == 0) {
        rerun.machine.meter.deadline = scan->machine.meter.deadline;
        rerun.machine.furthest = rerun.origin = slots[0];
        Job job = {slots[0], slots[0], slots[1], true, 0, NULL};
        scan->rerun_excess -= RERUN_STEPS_PER_CHARACTER * (slots[1] - slots[0] + 1);
        if ((result = scan_backtrack(&rerun, &job, false)) == FOUND)
            memcpy(slots, rerun.machine.registers, rerun.machine.slot_count * sizeof *slots);
        scan->rerun_excess += rerun.machine.meter.steps;
    }
    scan_close(&rerun);
    return result;
}

/* Run the body of each lookaround that the memo skipped. Doing so may skip others inside it. */
static Result of_skipped_lookarounds(Scan *scan, Py_ssize_t *slots) {
    Machine *m = &scan->machine;
    /* The slots speak of the tuned program, which may be newer than this scan. */
    if (m->program != scan->searcher->program && machine_load(m, scan->searcher->program) < 0)
        return FAILED;
    scan->tuned = scan->searcher->tuned;
    for (Py_ssize_t slot = 2; slot < m->slot_count; slot += 2) {
        for (Py_ssize_t previous = -1; slots[slot] <= SKIPPED;) {
            Py_ssize_t pc = SKIPPED - slots[slot], pos = slots[slot + 1];
            if (!m->program || pc <= previous || pc >= m->program->length || pos < 0 ||
                pos > m->text.length || m->program->code[pc].opcode != OP_LOOK)
                return NOT_FOUND;
            Job job = {pos, pos, m->text.length, false, (int32_t)pc + 1, NULL};
            Result result = scan_backtrack(scan, &job, false);
            if (result != FOUND)
                return result;
            for (Py_ssize_t i = slot; i < m->program->code[pc].max && i < m->slot_count; i++)
                slots[i] = m->registers[i];
            previous = pc;
        }
    }
    return FOUND;
}

bool group_is_ready(const Searcher *searcher, GroupState state, const Py_ssize_t *slots,
                    Py_ssize_t number) {
    const Program *program = searcher->program;
    for (Py_ssize_t slot = 2 * number; slot >= 2; slot -= 2) {
        Py_ssize_t pc = SKIPPED - slots[slot];
        if (state == GROUPS_UNKNOWN || !program)
            return false;
        if (pc >= 0 && (pc >= program->length || program->code[pc].max > 2 * number))
            return false;
    }
    return true;
}

int scan_groups(Scan *scan, GroupState state, Py_ssize_t *slots) {
    Result result = state == GROUPS_SKIPPED       ? of_skipped_lookarounds(scan, slots)
                    : scan->searcher->lazy_groups ? by_automaton(scan, slots)
                                                  : by_rerun(scan, slots);
    return result == FOUND ? 0 : result == FAILED ? -1 : malformed("a match has no groups");
}
