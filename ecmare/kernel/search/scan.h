/* One pattern at work on one text, moving between the backtracker and the DFA as it pays. */
#pragma once

#include "../backtracker/vm.h"
#include "../dfa/table.h"
#include "../text/export.h"
#include "../text/offsets.h"
#include "../text/view.h"
#include "account.h"

/* The kinds of DFA table. A pattern with a program has only TABLE_SUBSETS. One with & or ~ has a
 * forward table for each `Anchoring`, then the last two. As in ecmare/derivative/tables.py. */
typedef enum { TABLE_SUBSETS, TABLE_STARTS = FULL + 1, TABLE_GROUPS, TABLE_KINDS } TableKind;

/* Which program a pattern has. The plain one is quick to compile, and the tuned one to run. */
typedef enum { UNCOMPILED, PLAIN, TUNED } Stage;

/* The base of a compiled pattern. ecmare/api/kernel_pattern.py gives it its settings. */
typedef struct {
    PyObject_HEAD
    ModuleState *state; /* Its type keeps the module alive. */
    PyObject *callbacks, *names, *closing_order;
    PyTypeObject *match_type;
    double timeout;
    int group_count;
    bool is_bytes, sticky;
    bool retries_empty; /* Whether it iterates and splits as `re` does. */
    bool verbatim; /* Whether it joins no surrogates, and its matches hold no buffer, as in `re`. */
    bool mimics_re; /* Whether its errors are worded as `re`'s are. */

    /* Its *traits*, which the first scan asks for. Many patterns are never run. */
    bool has_traits, anchored, unicode, sees_surrogates, derived;
    bool notes_last; /* Whether one more pair of slots holds the number of the group closed last. */
    Py_ssize_t shortest, longest;
    int64_t tune_after, automaton_after, memo_after;

    /* The fields from here on change, and are touched only with the GIL, or in a turn. */
    Stage stage;
    int first_window;
    Program *program;
    Program *parts; /* For sharing out a POSIX match among its groups; NULL until needed. */
    Table *tables[TABLE_KINDS]; /* Lists of those that no scan is using. */
    Account account;
    Bookmarks *bookmarks;
    PyObject *last_replacement, *last_template; /* A cache: `sub` mostly gets the same one. */
    long long steps;
} Searcher;

/* A text as the caller gave it. `pos` and `endpos` index `string`. Other positions index the view
 * if there is one. */
typedef struct {
    PyObject *string;
    View *view;
    Py_ssize_t pos, endpos;
    Export *export; /* If `string` is a buffer that could be resized or closed. */
} Subject;

/* What a scan is for, which decides whether it can read in place. */
typedef enum { ONE_START, ONE_SEARCH, MANY_SEARCHES } Errand;

/* The part of the string that the engines see. window.h explains it. */
typedef struct {
    Py_ssize_t from;
    Errand errand;
    bool cut_short;          /* Whether it ends before `endpos`. */
    Py_ssize_t before, size; /* How much to take on each side of a search's start. */
} Window;

/* What is still to be done before the groups in the registers are right. */
typedef enum {
    GROUPS_READY,
    GROUPS_UNKNOWN,   /* In this state and the next, the registers hold only the span. */
    GROUPS_AMBIGUOUS, /* The backtracker has tried, and only POSIX's rules can tell. */
} GroupState;

/* Why the backtracker was stopped. */
typedef enum { STOP_TO_TUNE, STOP_OVERRUN, STOP_DEEP, STOP_FOR_TRIAL, STOP_OVERDRAWN } Stop;

typedef struct {
    Searcher *searcher;
    Subject subject;
    Window window;
    GroupState groups;
    Stage stage;         /* The stage of the machine's program. */
    Py_ssize_t expected; /* The characters that it is sure to read, which hasten tuning. */
    Py_ssize_t reach;    /* No character past this one in the window was read. */

    /* Where the current engine took over, in the text and on the meter. */
    Py_ssize_t origin;
    int64_t steps_at_origin;
    Py_ssize_t attempt; /* Once `maxima_hold`: the same, for the attempt that is under way. */
    int64_t steps_at_attempt;
    bool overran;       /* Whether an engine has passed its linear allowance of steps. */
    bool dfa_was_tried; /* Whether the DFA has had a trial for an overrun or a deep stack. */
    bool dfa_ruled_out;
    int64_t group_excess; /* Steps spent on groups, beyond a multiple of the matches' length. */

    /* When to stop the backtracker, in a form that can be read without the GIL. */
    bool may_yield;
    bool tuning_is_due;
    int64_t tune_at, trial_at;
    Stop stop;

    PyObject *fallback;   /* Python's own engine on this text, made when a table cannot go on. */
    Machine *lookarounds; /* Runs lookarounds for posix.c, with one memo for all matches. */
    Meter meter;
    Machine machine;
} Scan;

static inline PyObject *subject_characters(const Subject *subject) {
    return subject->view ? subject->view->characters : subject->string;
}

/* Return the characters that positions index, including any past `endpos`. */
static inline Text subject_text(const Searcher *searcher, const Subject *subject) {
    return RARELY(searcher->is_bytes) ? bytes_of(subject->string, subject->export)
                                      : text_of(subject_characters(subject));
}

/* Return the index into the string of a position. One inside a character moves back, or on if
 * `widen`. */
static inline Py_ssize_t subject_index(const Subject *subject, Py_ssize_t pos, bool widen) {
    return RARELY(subject->view) && pos >= 0 ? view_to_text(subject->view, pos, widen) : pos;
}

/* Return a position's *half-index*: twice its index into the string, plus one if it lies between
 * the halves of an astral character. */
static inline Py_ssize_t subject_half_index(const Subject *subject, Py_ssize_t pos) {
    return 2 * subject_index(subject, pos, false) + view_splits(subject->view, pos);
}

static inline void scan_drop_helpers(Scan *scan) {
    Py_CLEAR(scan->fallback);
    if (RARELY(scan->lookarounds)) {
        machine_free(scan->lookarounds);
        PyMem_Free(scan->lookarounds);
        scan->lookarounds = NULL;
    }
}

/* Ask `callbacks.traits` for the searcher's traits. */
int scan_ask_for_traits(Scan *scan);

/* Call `callbacks.method(argument, seconds left)`. */
PyObject *scan_ask(Scan *scan, const char *method, int argument);

/* Set `*program` to a new reference to what such a call returns, or to NULL for None. */
int scan_ask_for_program(Scan *scan, const char *method, int argument, Program **program);
