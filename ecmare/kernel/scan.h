/* One pattern at work on one text, moving between the backtracker and the DFA as it pays. */
#ifndef ECMARE_SCAN_H
#define ECMARE_SCAN_H

#include "dfa.h"
#include "view.h"
#include "vm.h"

/* The first three are indexed by `Anchoring`. As in ecmare/derivative/tables.py. */
typedef enum { TABLE_STARTS = FULL + 1, TABLE_GROUPS, TABLE_KINDS } TableKind;

/* The base of a compiled pattern. ecmare/api/kernel_pattern.py gives it its settings. */
typedef struct {
    PyObject_HEAD
    PyObject *callbacks, *names, *closing_order;
    Py_ssize_t group_count, shortest;
    int anchored, sticky, unicode, sees_surrogates, lazy_groups;
    double timeout;
    long long tune_after, automaton_after, memo_after;

    bool planned, tuned;
    Program *program;              /* NULL if the backtracker cannot run this pattern. */
    PyObject *tables[TABLE_KINDS]; /* NULL until asked for, then a Table or None. */
    long long steps;
    /* How often the backtracker has failed, over how many characters, since `judge` last looked. */
    int64_t failures, distance;
    /* The characters that the DFA may still read before the backtracker is tried again. */
    int64_t automaton_credit;
} Searcher;

/* A text as the caller gave it. `pos` and `endpos` index `string`. */
typedef struct {
    PyObject *string;
    View *view;
    Py_ssize_t pos, endpos;
} Subject;

/* What is still to be done before the groups in the registers are right. */
typedef enum { GROUPS_READY, GROUPS_UNKNOWN, GROUPS_SKIPPED } GroupState;

typedef struct {
    Searcher *searcher;
    Subject subject;
    PyObject *fallback; /* Python's own engine on this text, made when the kernel cannot go on. */
    GroupState groups;
    bool tuned, wants_automaton, automaton_failed;
    bool overran; /* Whether the backtracker has passed its linear allowance of steps. */
    /* Where the strategy in hand began, in the text and on the meter. */
    Py_ssize_t origin;
    int64_t steps_at_origin;
    int64_t rerun_excess; /* Steps spent on groups, beyond a multiple of the matches' length. */
    /* Copies of the searcher's thresholds, to be read without the GIL. */
    int64_t steps_allowed, failures_allowed;
    Machine machine;
} Scan;

static inline PyObject *subject_characters(const Subject *subject) {
    return subject->view ? subject->view->characters : subject->string;
}

/* Begin on `string`, and set `*start` to `pos` as an index into the characters to be matched.
 * The scan borrows the searcher and the string. It must be closed even if this fails. */
int scan_open(Scan *scan, Searcher *searcher, PyObject *string, Py_ssize_t pos, Py_ssize_t endpos,
              Py_ssize_t *start);
void scan_close(Scan *scan);

/* On FOUND, the span is in the first two registers, and `scan->groups` tells of the rest. */
Result scan_find(Scan *scan, Py_ssize_t start, Anchoring anchoring);

/* Finish the groups in `slots`, which are a copy of the registers after some earlier find. */
int scan_groups(Scan *scan, GroupState state, Py_ssize_t *slots);

/* Tell whether `slots` are already right for one group, though `state` is not GROUPS_READY. */
bool group_is_ready(const Searcher *searcher, GroupState state, const Py_ssize_t *slots,
                    Py_ssize_t number);

/* Call `callbacks.method(argument, seconds left)`. */
PyObject *scan_ask(Scan *scan, const char *method, int argument);

/* Return a new reference to a table or None, or NULL on error. */
PyObject *scan_table(Scan *scan, int kind);

/* Have Python's engine find a match, or with `end` at 0 or more, the groups of one. */
Result scan_in_python(Scan *scan, Py_ssize_t start, Py_ssize_t end, Anchoring anchoring,
                      Py_ssize_t *slots);

/* Run a job on the backtracker to its end, tuning the program or starting the memo as needed.
 * If `may_yield`, give up when the DFA would do better. */
Result scan_backtrack(Scan *scan, Job *job, bool may_yield);

#endif
