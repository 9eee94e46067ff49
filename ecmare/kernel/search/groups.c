#include "groups.h"
#include "derived.h"
#include "lifetime.h"
#include "posix.h"
#include "strategy.h"

enum { STEPS_PER_CHARACTER = 64 };

/* Groups get a memo once they have overspent. All the matches of a scan share one allowance, to
 * keep their sum linear. */
static bool needs_memo(const Scan *scan) {
    return scan->searcher->memo_after >= 0 && scan->group_excess >= scan->searcher->memo_after;
}

static void charge(Scan *scan, int64_t steps, const Py_ssize_t *span) {
    int64_t allowed =
        STEPS_PER_CHARACTER * (span[1] - span[0] + 1) + 4 * scan->searcher->program->length;
    scan->group_excess = Py_MAX(0, scan->group_excess + steps - allowed);
}

static Result by_posix_rules(Scan *scan, Py_ssize_t *slots) {
    int64_t steps = scan->meter.steps;
    Result result = posix_groups(scan, slots, needs_memo(scan));
    charge(scan, scan->meter.steps - steps, slots);
    return result;
}

/* Find the groups of a match that the DFA found, by running the backtracker on just that span. It
 * needs a memo of its own, since a path that fails for this end may succeed for another. */
static Result by_rerun(Scan *scan, Py_ssize_t *slots) {
    Searcher *searcher = scan->searcher;
    if (searcher->program->choice == CHOOSE_LONGEST_SPAN)
        return by_posix_rules(scan, slots);
    Scan rerun;
    Job job = {.start = slots[0], .last_start = slots[0], .end = slots[1], .must_reach_end = true};
    Result result = FAILED;
    if (scan_reopen(&rerun, searcher, &scan->subject) == 0) {
        rerun.meter.deadline = scan->meter.deadline;
        rerun.reach = rerun.origin = slots[0];
        rerun.overran = needs_memo(scan);
        if ((result = scan_backtrack(&rerun, &job)) == FOUND)
            memcpy(slots, rerun.machine.registers, rerun.machine.slot_count * sizeof *slots);
        charge(scan, rerun.meter.steps, slots);
        searcher->account.balance -= (double)(rerun.meter.steps + DFA_STEPS_PER_SEARCH);
    }
    bool ambiguous = result == FOUND && rerun.machine.ambiguous;
    scan_close(&rerun);
    return ambiguous ? by_posix_rules(scan, slots) : result;
}

int scan_groups(Scan *scan, GroupState state, Py_ssize_t *slots) {
    Result result = state == GROUPS_AMBIGUOUS ? by_posix_rules(scan, slots)
                    : scan->searcher->derived ? derived_groups(scan, slots)
                                              : by_rerun(scan, slots);
    if (result == NOT_FOUND && scan->subject.export) {
        PyErr_SetString(PyExc_BufferError, "the buffer was changed before its groups were read");
        return -1;
    }
    return result == FOUND ? 0 : result == FAILED ? -1 : malformed("a match has no groups");
}
