#include "leftmost.h"

/* Starts are tried in turn until that has cost this many passes over them. Bisection follows. */
enum { PASSES_IN_TURN = 12 };

static Result match_at(Pass *pass, const Job *job, Py_ssize_t start, Py_ssize_t *span) {
    bool ordered = subsets_program(pass->table)->choice == CHOOSE_FIRST && !job->must_reach_end;
    span[0] = span[1] = start;
    Result result =
        dfa_last_match(pass, ordered ? MODE_ORDERED : MODE_ALL, &span[1], job->end, false);
    return result == FOUND && job->must_reach_end && span[1] < job->end ? NOT_FOUND : result;
}

/* Some match is known to start between `job->start` and `last`. Find the leftmost. */
static Result match_among(Pass *pass, Job *job, Py_ssize_t last, Py_ssize_t *span) {
    Meter *meter = pass->meter;
    int64_t limit = meter->steps - pass->building + PASSES_IN_TURN * (last - job->start + 1);
    for (; job->start < last && meter->steps - pass->building < limit; job->start++) {
        Result result = match_at(pass, job, job->start, span);
        if (result != NOT_FOUND)
            return result;
    }
    while (job->start < last) {
        Starts half = {job->start, job->start + (last - job->start) / 2, PY_SSIZE_T_MAX};
        Py_ssize_t end;
        Result result = dfa_first_match(pass, MODE_SEEKING, &half, &end);
        job->start = half.first;
        if (result == FOUND)
            last = Py_MIN(half.last, end);
        else if (result != NOT_FOUND)
            return result;
    }
    return match_at(pass, job, job->start, span);
}

Result leftmost_match(Pass *pass, Job *job, FilterPace *pace, Py_ssize_t longest,
                      Py_ssize_t *span) {
    if (job->start == job->last_start)
        return match_at(pass, job, job->start, span);
    const Program *program = subsets_program(pass->table);
    for (bool first_try = true; job->start <= job->last_start; first_try = false) {
        Starts starts = {job->start, pass->text.length, PY_SSIZE_T_MAX};
        Result result;
        if (program->filter) {
            result = filter_next(program->filter, pace, pass->text, pass->meter, &starts.first,
                                 &starts.last_likely);
            if (result != FOUND)
                return result;
            starts.last_likely = Py_MAX(starts.last_likely, starts.first);
            pass->furthest = Py_MAX(pass->furthest, job->start = starts.first);
        }
        /* Where matches follow each other closely, as tokens do, this saves a pass over each. */
        if (first_try &&
            may_begin(program, char_or_edge(pass->text, pass->text.width, job->start)) &&
            (result = match_at(pass, job, job->start, span)) != NOT_FOUND)
            return result;
        Py_ssize_t end;
        result = dfa_first_match(pass, MODE_SEEKING, &starts, &end);
        job->start = starts.first;
        if (result == FOUND) {
            job->start = Py_MAX(job->start, end - longest);
            return match_among(pass, job, end, span);
        }
        if (result != NOT_FOUND)
            return result;
    }
    return NOT_FOUND;
}
