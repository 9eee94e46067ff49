#include "strategy.h"
#include "../backtracker/runs.h"
#include "../program/needle.h"
#include "derived.h"
#include "leftmost.h"
#include "window.h"

enum {
    /* Backtracking is a mispredicted branch, so each failure costs this many extra steps. */
    STEPS_PER_FAILURE = 4,
    STEPS_PER_NEEDLE = 8,
    /* A stack this deep is worth trading for a DFA. */
    DEEP_STACK = 1 << 23,
    /* The steps for each character past which a DFA's searches are overshooting their matches. */
    MOST_DFA_STEPS = 32,
    /* With a backreference, one attempt may take this many times the usual steps without a memo. */
    REFERENCE_ALLOWANCE = 16,
    /* Trying candidates one by one may take this many steps, and one for each character passed. */
    CANDIDATES_ALLOWANCE = 1024,
    /* The next window is four times the size, and may cost two steps for each character. */
    WINDOW_AHEAD = 8,
    /* A maximum multiplies the allowance by at most this, which keeps the product in range. */
    MOST_MULTIPLIER = 1 << 16,
};

/* Python may decline to tune, when short of time or memory. The plain program then serves for a
 * good while longer, or for good if the stage is `required`. */
static int compile(Scan *scan, Stage stage, bool required) {
    Searcher *searcher = scan->searcher;
    Program *program;
    if (stage == TUNED)
        searcher->tune_after =
            4 * Py_MIN(searcher->tune_after + searcher->steps + scan->meter.steps + scan->expected,
                       INT64_MAX / 16);
    if (scan_ask_for_program(scan, "program", stage == TUNED, &program) < 0)
        return -1;
    if (!program && stage == PLAIN)
        return malformed("no program");
    if (searcher->stage >= stage) { /* Another thread was quicker. */
        Py_XDECREF(program);
    } else if (program) {
        searcher->stage = stage;
        Py_XSETREF(searcher->program, program);
        Py_CLEAR(searcher->parts);
        tables_clear(&searcher->tables[TABLE_SUBSETS]);
        account_open(&searcher->account, searcher->automaton_after);
    } else {
        if (searcher->stage == UNCOMPILED && compile(scan, PLAIN, true) < 0)
            return -1;
        if (required)
            searcher->stage = TUNED;
    }
    return 0;
}

static void begin_stretch(Scan *scan, Py_ssize_t start) {
    scan->origin = start;
    scan->steps_at_origin = scan->meter.steps;
}

static void begin_attempt(Scan *scan, Py_ssize_t start) {
    scan->attempt = start;
    scan->steps_at_attempt = scan->meter.steps;
}

/* Compile the program if there is none. Tune it once the steps done or sure to come pay for it. */
static int prepare(Scan *scan, Py_ssize_t start, bool must_be_tuned) {
    Searcher *searcher = scan->searcher;
    bool due = searcher->steps + scan->meter.steps + scan->expected / 2 >= searcher->tune_after;
    Stage stage = due || must_be_tuned ? TUNED : PLAIN;
    if (searcher->stage < stage && compile(scan, stage, must_be_tuned) < 0)
        return -1;
    scan->stage = searcher->stage;
    scan->tune_at = scan->stage == TUNED ? INT64_MAX : searcher->tune_after - searcher->steps;
    if (scan->machine.program == searcher->program)
        return 0;
    begin_stretch(scan, start);
    scan->dfa_was_tried = false;
    return machine_load(&scan->machine, searcher->program);
}

/* Tell whether the current engine has taken more than a linear number of steps. */
static bool has_overrun(const Scan *scan, Py_ssize_t reach, int64_t steps, int64_t per_character) {
    return scan->searcher->memo_after >= 0 &&
           scan->meter.steps - scan->steps_at_origin >
               scan->searcher->memo_after + steps + per_character * (reach - scan->origin);
}

/* What the backtracker has cost, as its account counts it. */
static inline int64_t cost_of(const Machine *m) {
    return m->meter->steps + STEPS_PER_FAILURE * m->failures;
}

/* With a backreference, a memo seldom helps from one start to the next, and slows each a good deal.
 * So there each attempt is judged alone. The same goes for a large maximum that has proved to
 * matter, for as long as all the attempts take no more steps than that memo could have states. */
static bool backtracker_has_overrun(Scan *scan) {
    const Machine *m = &scan->machine;
    int64_t length = m->program->length, per_character = 8 + Py_MIN(length / 2, 512);
    if (m->program->refers) {
        if (m->start != scan->origin)
            begin_stretch(scan, m->start);
        per_character *= REFERENCE_ALLOWANCE;
    } else if (m->maxima_hold) {
        if (m->start != scan->attempt)
            begin_attempt(scan, m->start);
        if (scan->meter.steps - scan->steps_at_attempt >
            scan->searcher->memo_after + 4 * length + per_character * (m->furthest - m->start))
            return true;
        per_character *= Py_MIN(m->program->widest_elastic, MOST_MULTIPLIER);
    }
    return has_overrun(scan, Py_MAX(scan->reach, m->furthest), 4 * length, per_character);
}

static bool should_stop(Machine *m) {
    Scan *scan = (Scan *)((char *)m - offsetof(Scan, machine));
    /* Tuning waits for one more review, since what passed the mark may be all but the last step. */
    bool was_due = scan->tuning_is_due;
    scan->tuning_is_due = scan->meter.steps > scan->tune_at;
    if (was_due && scan->tuning_is_due)
        scan->stop = STOP_TO_TUNE;
    else if (m->overdraft >= 0 && m->capacity > DEEP_STACK)
        m->maxima_hold = true;
    else if (!m->memo && backtracker_has_overrun(scan))
        scan->stop = STOP_OVERRUN;
    else if (scan->may_yield && !scan->dfa_was_tried && m->capacity > DEEP_STACK)
        scan->stop = STOP_DEEP;
    else if (scan->may_yield && cost_of(m) + m->pace.savings - m->furthest > scan->trial_at)
        scan->stop = STOP_FOR_TRIAL;
    else
        return false;
    return true;
}

/* Run the backtracker until it ends or should stop. A search that needs the memo is long, so it
 * gets the tuned program too. */
static inline Result run_backtracker(Scan *scan, Job *job) {
    Machine *m = &scan->machine;
    if (RARELY(scan->overran || scan->searcher->memo_after == 0) && !m->memo &&
        (prepare(scan, job->start, true) < 0 || machine_start_memo(m) < 0))
        return FAILED;
    m->failures = m->pace.savings = 0;
    m->furthest = job->start;
    m->ambiguous = false;
    job->should_stop = should_stop;
    bool maxima_held = m->maxima_hold;
    Result result = vm_run(m, job);
    meter_resume(&scan->meter);
    scan->reach = Py_MAX(scan->reach, m->furthest);
    if (RARELY(result == GAVE_UP)) {
        machine_shrink(m);
        machine_drop_memo(m); /* It may describe an attempt that was cut short. */
        if (m->maxima_hold && !maxima_held) {
            scan->stop = STOP_OVERDRAWN;
            scan->overran = false;
            begin_stretch(scan, job->start);
            begin_attempt(scan, job->start);
        }
    }
    return result;
}

Result scan_backtrack(Scan *scan, Job *job) {
    scan->may_yield = false;
    for (;;) {
        if (scan->stage != TUNED && prepare(scan, job->start, false) < 0)
            return FAILED;
        Result result = run_backtracker(scan, job);
        if (result != GAVE_UP)
            return result;
        scan->overran |= scan->stop == STOP_OVERRUN;
    }
}

/* How far a search has brought the scan from `start`. */
static inline Py_ssize_t distance_of(const Scan *scan, const Job *job, Result result,
                                     Py_ssize_t start, Py_ssize_t furthest) {
    return (result == FOUND                                  ? scan->machine.registers[1]
            : result == NOT_FOUND && start < job->last_start ? job->end
                                                             : furthest) -
           start;
}

static inline Result find_by_backtracker(Scan *scan, Job *job) {
    Machine *m = &scan->machine;
    Account *account = &scan->searcher->account;
    Py_ssize_t start = job->start;
    int64_t steps = scan->meter.steps;
    scan->may_yield = account->stage == DFA_WAITING && !scan->dfa_ruled_out;
    scan->trial_at = steps - start + account->wait - account->excess;
    Result result = run_backtracker(scan, job);
    scan->groups = m->ambiguous ? GROUPS_AMBIGUOUS : GROUPS_READY;
    /* A DFA reads each match twice, and nothing that the prefilter skips. */
    if (result != FAILED && account->stage == DFA_WAITING)
        account_add_backtracker(
            account, cost_of(m) - steps, distance_of(scan, job, result, start, m->furthest),
            (result == FOUND ? m->registers[1] - m->registers[0] : 0) - m->pace.savings);
    if (!RARELY(result == GAVE_UP) || scan->stop == STOP_TO_TUNE || scan->stop == STOP_OVERDRAWN)
        return result;
    if (scan->stop == STOP_FOR_TRIAL) {
        account_begin_trial(account, 0);
    } else if (scan->may_yield && !scan->dfa_was_tried) {
        account_begin_trial(account, scan->meter.steps - scan->steps_at_origin);
        scan->dfa_was_tried = true;
    } else {
        scan->overran = true;
    }
    begin_stretch(scan, job->start);
    return GAVE_UP;
}

/* Tell whether a DFA may make the next search. Each may read far past its match, as `a.*z|a` does,
 * and if that adds up, only the backtracker's memo keeps the scan linear. */
static bool may_use_dfa(Scan *scan) {
    if (!scan->dfa_ruled_out && RARELY(has_overrun(scan, scan->reach, 0, MOST_DFA_STEPS)))
        scan->dfa_ruled_out = scan->overran = true;
    return !scan->dfa_ruled_out;
}

static Table *take_table(Scan *scan) {
    Table *table, **spare = &scan->searcher->tables[TABLE_SUBSETS];
    while ((table = tables_take(spare)) && subsets_program(table) != scan->machine.program)
        table_free(table);
    return table ? table : subsets_new(scan->machine.program, &scan->meter);
}

static Result find_by_dfa(Scan *scan, Job *job) {
    Searcher *searcher = scan->searcher;
    Account *account = &searcher->account;
    Machine *m = &scan->machine;
    Py_ssize_t start = job->start;
    int64_t steps = scan->meter.steps;
    Table *table = take_table(scan);
    if (!table) {
        account->stage = DFA_DROPPED;
        return GAVE_UP;
    }
    scan->steps_at_origin += scan->meter.steps - steps;
    steps = scan->meter.steps;
    Pass pass;
    dfa_begin(&pass, table, m->text, &scan->meter, start);
    pass.last_step = scan->tune_at;
    pass.allowance = (double)steps + account->balance;
    pass.rate = account->rate;
    /* Building states must leave the backtracker time to finish, unless it has overrun. */
    if (RARELY(scan->meter.deadline) && account->wait && !scan->dfa_was_tried)
        pass.patience = meter_halfway(&scan->meter);
    Result result = leftmost_match(&pass, job, &m->pace, searcher->longest, m->registers);
    meter_resume(&scan->meter);
    scan->groups = GROUPS_UNKNOWN;
    scan->reach = Py_MAX(scan->reach, pass.furthest);
    scan->steps_at_origin += pass.building;
    bool full = subsets_is_full(table);
    if (RARELY(full))
        table_free(table);
    else
        tables_put(&searcher->tables[TABLE_SUBSETS], table);
    if (!RARELY(result == GAVE_UP)) {
        if (result != FAILED)
            account_add_dfa(account, scan->meter.steps - steps,
                            distance_of(scan, job, result, start, pass.furthest));
    } else if (full && job->start > start) { /* A new table goes on from there. */
        account_add_dfa(account, scan->meter.steps - steps, job->start - start);
    } else if (scan->meter.steps <= scan->tune_at) {
        scan->dfa_ruled_out = full;
        account_lose_trial(account);
        begin_stretch(scan, job->start);
    }
    return result;
}

static inline Result find(Scan *scan, Py_ssize_t start, Anchoring anchoring) {
    Searcher *searcher = scan->searcher;
    Py_ssize_t length = scan->machine.text.length, last_start = length - searcher->shortest;
    if (anchoring == SEARCH && searcher->anchored)
        anchoring = START;
    Job job = {.start = start,
               .last_start = anchoring == SEARCH ? last_start : start,
               .end = length,
               .must_reach_end = anchoring == FULL,
               .must_consume = anchoring == NON_EMPTY};
    if (RARELY(job.must_consume) && start <= last_start) {
        scan->groups = GROUPS_READY;
        return scan_backtrack(scan, &job);
    }
    Result result = start > last_start ? NOT_FOUND
                    : RARELY(searcher->derived)
                        ? derived_find(scan, start, anchoring, may_use_dfa(scan))
                        : GAVE_UP;
    while (result == GAVE_UP) {
        if (scan->stage != TUNED && prepare(scan, job.start, false) < 0)
            return FAILED;
        if (scan->stage == PLAIN && anchoring == SEARCH &&
            lacks_needle(scan->machine.program, scan->machine.text, job.start)) {
            scan->meter.steps += STEPS_PER_NEEDLE + (length - job.start) / 16;
            result = NOT_FOUND;
            break;
        }
        result = searcher->account.stage == DFA_IN_USE && may_use_dfa(scan)
                     ? find_by_dfa(scan, &job)
                     : find_by_backtracker(scan, &job);
    }
    if (result == NOT_FOUND && (anchoring == SEARCH || start > last_start))
        scan->reach = scan->machine.text.length;
    return result;
}

/* Search without transcoding all that lies between the candidates, which are found in the string as
 * it stands. Each start is tried alone, so this gives up once that costs more than a search would.
 * Either way, `*start` moves past the starts that it has ruled out. */
static Result find_by_candidates(Scan *scan, Py_ssize_t *start) {
    const Subject *subject = &scan->subject;
    const Filter *filter = scan->searcher->program->in_place_filter;
    Text text = text_between(text_of(subject->string), 0, subject->endpos);
    Py_ssize_t origin = subject_index(subject, *start, false), last = -1;
    int64_t steps = scan->meter.steps;
    for (Py_ssize_t at = subject_half_index(subject, *start); at / 2 <= text.length;) {
        Py_ssize_t index = at / 2;
        Result result = index <= last ? FOUND
                                      : filter_scan(filter, &(FilterPace){0}, text, &scan->meter,
                                                    &index, &last);
        meter_resume(&scan->meter);
        if (result != FOUND)
            return result;
        at = Py_MAX(at, 2 * index);
        if (window_jump(scan, index, at % 2, start) < 0)
            return FAILED;
        if (scan->meter.steps - steps > CANDIDATES_ALLOWANCE + index - origin)
            return GAVE_UP;
        if ((result = scan_find(scan, start, START)) != NOT_FOUND)
            return result;
        Py_UCS4 c = char_or_edge(text, text.width, index);
        at += at % 2 || (c > 0xFFFF && c != EDGE) ? 1 : 2;
    }
    return NOT_FOUND;
}

/* Try the first start alone, in place. If that fails, the search goes on as any other would. */
static Result find_in_place(Scan *scan, Py_ssize_t *start) {
    scan->window.errand = ONE_START;
    Result result = window_move(scan, start) < 0 ? FAILED : scan_find(scan, start, START);
    scan->window.errand = MANY_SEARCHES;
    return result == NOT_FOUND ? GAVE_UP : result;
}

/* A search has read to the edge of its window. GAVE_UP means that it is to be made again. */
static Result go_beyond_window(Scan *scan, Py_ssize_t *start, Anchoring anchoring) {
    /* Tuning may spare it the next window, so the cost of that counts as sure to come. */
    scan->expected = Py_MAX(scan->expected, WINDOW_AHEAD * Py_MIN(scan->window.size, CHUNK));
    if (scan->stage != TUNED && !scan->searcher->derived && prepare(scan, *start, false) < 0)
        return FAILED;
    const Program *program = scan->searcher->program;
    Result result = GAVE_UP;
    if (anchoring == SEARCH && !scan->searcher->anchored && program && scan->window.cut_short) {
        if (scan->window.errand == ONE_SEARCH && program->in_place == IN_PLACE_IF_ANCHORED)
            result = find_in_place(scan, start);
        else if (program->in_place_filter)
            result = find_by_candidates(scan, start);
    }
    return result == GAVE_UP && window_move(scan, start) < 0 ? FAILED : result;
}

Result scan_find(Scan *scan, Py_ssize_t *start, Anchoring anchoring) {
    Machine *m = &scan->machine;
    bool has_groups = scan->searcher->group_count > 0;
    Result result;
    do {
        if (m->program && m->program->is_run && anchoring == SEARCH && !has_groups &&
            run_match_nearby(m, *start)) {
            result = FOUND;
            scan->reach = Py_MAX(scan->reach, m->furthest);
        } else {
            result = find(scan, *start, anchoring);
        }
        if (RARELY(window_is_partial(&scan->window)) && result != FAILED &&
            !window_sufficed(scan, *start))
            result = go_beyond_window(scan, start, anchoring);
    } while (result == GAVE_UP);
    if (!has_groups)
        scan->groups = GROUPS_READY;
    if (result == FOUND && m->registers[1] < m->registers[0])
        return malformed("a match ends before it starts");
    return result;
}
