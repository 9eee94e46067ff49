/* Choosing how to search. A pattern starts on a plain program, which is quick to compile. After
 * enough steps it gets an optimised one, and if that backtracks often, a DFA. If steps grow faster
 * than the text covered, the scan tries the DFA and then the memo, which is what keeps it linear.
 */
#include "scan.h"

enum {
    /* Backtracking has failed too often if it does so once in this many characters. */
    CHARACTERS_PER_FAILURE = 4,
    /* The DFA then gets this many characters for each of those failures. */
    CREDIT_PER_FAILURE = 256,
    /* A stack this deep is worth trading for a DFA. */
    DEEP_STACK = 1 << 23,
    /* On less text than this, the memo costs less than building states would. */
    SHORT_TEXT = 1 << 14,
};

static const Scan *scan_of(const Machine *m) {
    return (const Scan *)((const char *)m - offsetof(Scan, machine));
}

static void begin_strategy(Scan *scan, Py_ssize_t start) {
    scan->machine.furthest = scan->origin = start;
    scan->steps_at_origin = scan->machine.meter.steps;
}

static bool over_budget(const Scan *scan, int64_t steps_per_character) {
    const Machine *m = &scan->machine;
    return m->meter.steps - scan->steps_at_origin >
           scan->searcher->memo_after + steps_per_character * (m->furthest - scan->origin);
}

static bool needs_memo(const Scan *scan) {
    const Machine *m = &scan->machine;
    return !m->memo && scan->searcher->memo_after >= 0 &&
           over_budget(scan, 8 + Py_MIN(m->program->length / 2, 512));
}

static bool fails_too_often(int64_t failures, int64_t allowed, int64_t distance) {
    return failures >= allowed && failures * CHARACTERS_PER_FAILURE >= distance;
}

static bool should_stop(const Machine *m, Py_ssize_t Py_UNUSED(start)) {
    const Scan *scan = scan_of(m);
    return scan->tuned ? needs_memo(scan) : m->meter.steps > scan->steps_allowed;
}

/* Changing to the DFA restarts the attempt in hand. So frequent backtracking is a reason to change
 * only while that attempt is short. */
static bool should_stop_or_yield(const Machine *m, Py_ssize_t start) {
    const Scan *scan = scan_of(m);
    Py_ssize_t distance = m->furthest - scan->origin;
    return should_stop(m, start) || m->capacity > DEEP_STACK ||
           (m->furthest - start < distance / 8 &&
            fails_too_often(m->failures, scan->failures_allowed, distance));
}

static int load_program(Scan *scan, bool tuned) {
    Searcher *searcher = scan->searcher;
    meter_resume(&scan->machine.meter);
    if (tuned ? !searcher->tuned : !searcher->planned) {
        /* If tuning runs out of time, the plain program serves for a good while longer. */
        if (tuned)
            searcher->tune_after =
                Py_MIN(2 * (searcher->tune_after + searcher->steps), INT64_MAX / 8);
        PyObject *program = scan_ask(scan, "program", tuned);
        if (!program)
            return -1;
        if (program != Py_None && !Py_IS_TYPE(program, &ProgramType)) {
            Py_DECREF(program);
            return malformed("not a program");
        }
        if (!searcher->tuned) {
            searcher->planned = true;
            searcher->tuned = tuned || program == Py_None;
            Py_XSETREF(searcher->program,
                       program == Py_None ? NULL : (Program *)Py_NewRef(program));
        }
        Py_DECREF(program);
    }
    scan->tuned = searcher->tuned;
    return machine_load(&scan->machine, searcher->program);
}

/* Make sure of a program that suits the work done so far and the `length` of text to come. */
static int prepare(Scan *scan, Py_ssize_t length) {
    Searcher *searcher = scan->searcher;
    int64_t steps = scan->machine.meter.steps;
    int64_t left = searcher->tune_after - searcher->steps - steps;
    scan->steps_allowed = steps + left;
    if (scan->machine.program && left > length)
        return 0;
    return load_program(scan, left <= length);
}

Result scan_backtrack(Scan *scan, Job *job, bool may_yield) {
    Machine *m = &scan->machine;
    if (!scan->tuned && prepare(scan, 0) < 0)
        return FAILED;
    for (;;) {
        if (!m->program)
            return malformed("no program");
        if (RARELY(scan->searcher->memo_after == 0) && scan->tuned && !m->memo &&
            machine_start_memo(m) < 0)
            return FAILED;
        job->should_stop = may_yield && scan->tuned ? should_stop_or_yield : should_stop;
        Result result = vm_run(m, job);
        meter_resume(&m->meter);
        if (result != GAVE_UP)
            return result;
        if (!scan->tuned) {
            if (load_program(scan, true) < 0)
                return FAILED;
        } else if (may_yield && (!needs_memo(scan) || m->text.length - job->start > SHORT_TEXT)) {
            return GAVE_UP;
        } else if (machine_start_memo(m) < 0) {
            return FAILED;
        }
        begin_strategy(scan, job->start);
    }
}

static Result automaton_pass(Scan *scan, int kind, Py_ssize_t *pos, Py_ssize_t stop) {
    Machine *m = &scan->machine;
    PyObject *table = scan_table(scan, kind);
    if (!table)
        return FAILED;
    Py_ssize_t reached = *pos;
    Result result = table == Py_None ? GAVE_UP
                                     : dfa_last_match((Table *)table, m->text, &m->meter, pos, stop,
                                                      kind == TABLE_STARTS, &reached);
    meter_resume(&m->meter);
    m->furthest = Py_MAX(m->furthest, reached);
    if (result == GAVE_UP) {
        Searcher *searcher = scan->searcher;
        searcher->automaton_credit = 0;
        searcher->automaton_after = Py_MIN(4 * searcher->automaton_after, INT64_MAX / 8);
        if (table != Py_None)
            Py_CLEAR(searcher->tables[kind]);
    }
    Py_DECREF(table);
    return result;
}

/* Find the end by a forward scan, and then the start by a backward one. */
static Result find_by_automaton(Scan *scan, Py_ssize_t from, Anchoring anchoring) {
    Machine *m = &scan->machine;
    /* Each search may read far past its match. If that adds up, only a memo can cure it. */
    if (over_budget(scan, 8) && m->meter.steps > scan->steps_at_origin + SHORT_TEXT)
        return GAVE_UP;
    int64_t steps = m->meter.steps;
    Py_ssize_t start = from, end = from;
    Result result = automaton_pass(scan, anchoring, &end, m->text.length);
    if (result == FOUND && anchoring == FULL && end < m->text.length)
        result = NOT_FOUND;
    if (result == FOUND && anchoring == SEARCH) {
        start = end;
        result = automaton_pass(scan, TABLE_STARTS, &start, from);
    }
    scan->searcher->automaton_credit -= m->meter.steps - steps;
    m->registers[0] = start;
    m->registers[1] = end;
    return result;
}

/* Count a search's failures, and change to the DFA for a while if they have been frequent. */
static void judge(Scan *scan, Py_ssize_t distance) {
    Searcher *searcher = scan->searcher;
    searcher->failures += scan->machine.failures;
    searcher->distance += distance;
    if (RARELY(searcher->failures >= searcher->automaton_after) && searcher->automaton_after >= 0) {
        if (fails_too_often(searcher->failures, 0, searcher->distance))
            searcher->automaton_credit = CREDIT_PER_FAILURE * searcher->failures;
        searcher->failures = searcher->distance = 0;
    }
}

static Result find(Scan *scan, Py_ssize_t start, Anchoring anchoring) {
    Searcher *searcher = scan->searcher;
    Machine *m = &scan->machine;
    Py_ssize_t last_start = m->text.length - searcher->shortest;
    if (start > last_start)
        return NOT_FOUND;
    if (anchoring == SEARCH && searcher->anchored)
        anchoring = START;
    if (RARELY(!scan->tuned) && prepare(scan, anchoring == SEARCH ? last_start - start : 0) < 0)
        return FAILED;
    Job job = {
        start, anchoring == SEARCH ? last_start : start, m->text.length, anchoring == FULL, 0,
        NULL};
    for (;;) {
        bool may_yield = !scan->automaton_failed && !m->memo && searcher->automaton_after >= 0;
        scan->groups = GROUPS_UNKNOWN;
        if (may_yield && (searcher->automaton_credit > 0 || scan->wants_automaton || !m->program ||
                          searcher->automaton_after == 0)) {
            Result result = find_by_automaton(scan, job.start, anchoring);
            if (result != GAVE_UP)
                return result;
            scan->automaton_failed = true;
            may_yield = false;
            begin_strategy(scan, job.start);
            if (scan->overran && machine_start_memo(m) < 0)
                return FAILED;
        }
        if (!m->program)
            return scan_in_python(scan, start, -1, anchoring, m->registers);
        m->failures = 0;
        m->skipped = false;
        scan->failures_allowed = searcher->automaton_after;
        Result result = scan_backtrack(scan, &job, may_yield);
        judge(scan, (result == FOUND     ? m->registers[1]
                     : result == GAVE_UP ? job.start
                                         : m->text.length) -
                        start);
        if (!searcher->lazy_groups)
            scan->groups = m->skipped ? GROUPS_SKIPPED : GROUPS_READY;
        if (result != GAVE_UP)
            return result;
        machine_shrink(m);
        scan->wants_automaton = true;
        scan->overran = needs_memo(scan);
        begin_strategy(scan, job.start);
    }
}

Result scan_find(Scan *scan, Py_ssize_t start, Anchoring anchoring) {
    Machine *m = &scan->machine;
    bool has_groups = scan->searcher->group_count > 0;
    bool may_be_run = m->program && m->program->is_run && anchoring == SEARCH && !has_groups;
    Result result = may_be_run && vm_nearby_run(m, start) ? FOUND : find(scan, start, anchoring);
    if (!has_groups)
        scan->groups = GROUPS_READY;
    if (result == FOUND && m->registers[1] < m->registers[0])
        return malformed("a match ends before it starts");
    return result;
}
