#include "vm.h"
#include "repeats.h"

/* Once a match reaches the end, a second path to it is sought for only this many more failures. */
enum { MOST_FAILURES_AFTER_END = 64 };
/* With more instructions, an attempt may cost far more than a filter's stop, so that never
 * rests. */
enum { LARGE_PROGRAM = 256 };

/* Go to `first`, and come back for `second`. */
SPECIALIZED void choose(Thread *t, const Instruction *first, const Instruction *second) {
    push(t, FRAME_CHOICE, second - t->code, t->pos);
    t->in = first;
}

SPECIALIZED Next split(Thread *t, Machine *m, int width) {
    const Instruction *in = t->in, *target = t->code + in->target;
    const Instruction *first = in->flag ? target : in + 1, *second = in->flag ? in + 1 : target;
    Py_UCS4 c = char_or_edge(t->text, width, t->pos);
    Next next = enter_choice(t, m);
    if (next != PROCEED)
        return next;
    if (!passes(in->set, c))
        t->in = second;
    else if (!passes(in->guard, c))
        t->in = first;
    else
        choose(t, first, second);
    return PROCEED;
}

/* Unwind to the latest choice. BACKTRACK means that there is none. */
SPECIALIZED Next backtrack(Thread *t, Machine *m, int width) {
    while (t->top > t->stack) {
        Frame *frame = --t->top;
        if (frame->kind == FRAME_UNDO) {
            m->registers[frame->index] = frame->value;
        } else if (frame->kind == FRAME_CHOICE) {
            t->in = t->code + frame->index;
            t->pos = frame->value;
            return PROCEED;
        } else if (frame->kind == FRAME_MEMO) {
            if (memo_set(m->memo, frame->index, frame->value, frame->value, FAILS) < 0 ||
                (RARELY(++m->meter->steps % CHUNK == 0) && meter_poll(m->meter) < 0))
                return ABORT;
        } else if (frame->kind == FRAME_LOOK) {
            t->look = (--t->top)->value;
            if (t->code[frame->index].flag) {
                t->in = t->code + t->code[frame->index].target;
                t->pos = frame->value;
                return PROCEED;
            }
        } else if (RARELY(frame->kind == FRAME_FIRST_STOP || frame->kind == FRAME_STOP)) {
            if (run_next_stop(m, frame)) {
                t->in = t->code + frame->index + 1;
                t->pos = frame->value;
                t->top++;
                return PROCEED;
            }
            t->top--;
        } else {
            Next next = frame->kind == FRAME_GREEDY ? give_back(t, m, frame, width)
                                                    : take_more(t, m, frame, width);
            if (next != BACKTRACK) {
                t->in = t->code + frame->index + 1;
                t->top++;
                return next;
            }
            t->top--;
        }
    }
    return BACKTRACK;
}

/* The body of the innermost lookaround has matched, or is `known` to. */
SPECIALIZED Next leave_look(Thread *t, Machine *m, bool known) {
    Frame frame = t->stack[t->look];
    const Instruction *look = t->code + frame.index;
    Py_ssize_t outer = t->stack[t->look - 1].value, depth = t->top - t->stack;
    t->fuel -= depth - t->look;
    m->furthest = Py_MAX(m->furthest, t->pos);
    if ((depth = machine_commit(m, t->look, depth, look->flag)) < 0)
        return ABORT;
    t->top = t->stack + depth;
    t->look = outer;
    t->in = t->code + look->target;
    t->pos = frame.value;
    if (look->flag)
        return BACKTRACK;
    if (!known || look->min == look->max)
        return PROCEED;
    m->skipped = true;
    return assign(t, m, look->min, SKIPPED - frame.index) && assign(t, m, look->min + 1, t->pos)
               ? PROCEED
               : ABORT;
}

SPECIALIZED Next loop_step(Thread *t, Machine *m, Opcode opcode) {
    const Instruction *in = t->in, *loop = opcode == OP_LOOP ? in : t->code + in->loop;
    Py_ssize_t count = m->registers[loop->value];
    t->in++;
    if (opcode == OP_LOOP_ENTER)
        return assign(t, m, loop->value, first_count(m, loop)) ? PROCEED : ABORT;
    if (opcode == OP_LOOP_BODY)
        return assign(t, m, loop->value + 1, t->pos) ? PROCEED : ABORT;
    if (opcode == OP_LOOP_NEXT) {
        bool empty = in->flag && m->registers[loop->value + 1] == t->pos;
        if (empty && count >= 0)
            return BACKTRACK;
        t->in = loop;
        Py_ssize_t next = next_count(m, loop, in, count, empty);
        return next == count || assign(t, m, loop->value, next) ? PROCEED : ABORT;
    }
    const Instruction *exit = t->code + loop->target;
    if (count >= loop->max - loop->min) {
        t->in = exit;
    } else if (count >= 0) {
        t->in = loop;
        Next next = enter_choice(t, m);
        if (next != PROCEED)
            return next;
        choose(t, loop->flag ? loop + 1 : exit, loop->flag ? exit : loop + 1);
    }
    return PROCEED;
}

SPECIALIZED Next proceed_if(Thread *t, bool condition) {
    t->in++;
    return condition ? PROCEED : BACKTRACK;
}

SPECIALIZED Next guess_step(Thread *t, Machine *m) {
    const Instruction *in = t->in++;
    int64_t guessed = m->registers[in->value] - t->pos;
    if (in->opcode == OP_REACH)
        return guessed == 0 ? PROCEED : BACKTRACK;
    if (in->opcode == OP_SHORTEN && guessed <= in->min)
        return BACKTRACK;
    guessed = in->opcode == OP_SHORTEN ? guessed - 1 : Py_MIN(t->job->guess_end - t->pos, in->min);
    return assign(t, m, in->value, t->pos + (Py_ssize_t)guessed) ? PROCEED : ABORT;
}

SPECIALIZED Next enter_look(Thread *t, Machine *m) {
    const Instruction *in = t->in;
    m->furthest = Py_MAX(m->furthest, t->pos);
    if (RARELY(t->job->lookarounds)) {
        Job body = {.start = t->pos,
                    .last_start = t->pos,
                    .end = t->text.length,
                    .goal = GOAL_ANY,
                    .entry = (int32_t)(in - t->code) + 1};
        Result result = vm_run(t->job->lookarounds, &body);
        t->in = t->code + in->target;
        return result == FAILED ? ABORT : (result == FOUND) != in->flag ? PROCEED : BACKTRACK;
    }
    Next next = enter_choice(t, m);
    if (next != PROCEED)
        return next;
    push(t, FRAME_EXTENSION, -1, t->look);
    t->look = t->top - t->stack;
    push(t, FRAME_LOOK, in - t->code, t->pos);
    return proceed_if(t, true);
}

SPECIALIZED Next finish(const Thread *t) {
    return t->job->must_reach_end && t->pos != t->end ? BACKTRACK : MATCHED;
}

SPECIALIZED bool has(const Thread *t, Py_ssize_t index, int width) {
    return (size_t)index < (size_t)t->text.length &&
           charset_has(t->in->set, read_char(t->text.data, width, index));
}

SPECIALIZED Next step(Thread *t, Machine *m, int width) {
    const Instruction *in = t->in;
    const void *data = t->text.data;
    switch ((Opcode)in->opcode) {
    case OP_CHAR:
        return proceed_if(t, t->pos < t->end &&
                                 read_char(data, width, t->pos++) == (Py_UCS4)in->value);
    case OP_SET:
        return proceed_if(t, t->pos < t->end &&
                                 charset_has(in->set, read_char(data, width, t->pos++)));
    case OP_SET_BEHIND:
        m->reached_floor |= t->pos <= m->floor + 2;
        return proceed_if(t, t->pos > m->floor &&
                                 charset_has(in->set, read_char(data, width, --t->pos)));
    case OP_RUN_BEHIND:
        return repeat_behind(t, m);
    case OP_PEEK_AHEAD:
        return proceed_if(t, has(t, t->pos, width) != in->flag);
    case OP_PEEK_BEHIND:
        return proceed_if(t, has(t, t->pos - 1, width) != in->flag);
    case OP_BOUNDARY:
        return proceed_if(t, (has(t, t->pos - 1, width) != has(t, t->pos, width)) != in->flag);
    case OP_LAST_LINE_END:
        return proceed_if(t, t->pos == t->text.length || is_last_line_feed(t->text, width, t->pos));
    case OP_JUMP:
        t->in = t->code + in->target;
        return PROCEED;
    case OP_SWITCH: {
        int32_t pc =
            charmap_get(&m->program->maps[in->value], char_or_edge(t->text, width, t->pos));
        if (pc < 0)
            return BACKTRACK;
        t->in = t->code + pc;
        return PROCEED;
    }
    case OP_SPLIT:
        return split(t, m, width);
    case OP_GREEDY:
        return repeat(t, m, OP_GREEDY, width);
    case OP_POSSESSIVE:
        return repeat(t, m, OP_POSSESSIVE, width);
    case OP_LAZY:
        return repeat(t, m, OP_LAZY, width);
    case OP_SAVE:
        t->in++;
        return assign(t, m, in->value + in->flag, t->pos) ? PROCEED : ABORT;
    case OP_CLEAR:
        t->fuel -= in->max - in->min;
        for (Py_ssize_t i = (Py_ssize_t)in->min; i < in->max; i++)
            if (m->registers[i] != UNSET && !assign(t, m, i, UNSET))
                return ABORT;
        return proceed_if(t, true);
    case OP_LOOP_ENTER:
        return loop_step(t, m, OP_LOOP_ENTER);
    case OP_LOOP:
        return loop_step(t, m, OP_LOOP);
    case OP_LOOP_BODY:
        return loop_step(t, m, OP_LOOP_BODY);
    case OP_LOOP_NEXT:
        return loop_step(t, m, OP_LOOP_NEXT);
    case OP_LOOK:
        return enter_look(t, m);
    case OP_LOOK_END:
        return t->look > 0 ? leave_look(t, m, false) : MATCHED;
    case OP_PART_END:
        return in == t->job->exit ? finish(t) : proceed_if(t, true);
    case OP_BACKREFERENCE: {
        Py_ssize_t pos = t->pos;
        Result result = machine_backreference(m, in, &pos);
        t->pos = pos;
        return result == FAILED ? ABORT : proceed_if(t, result == FOUND);
    }
    case OP_RESUME:
        t->pos = Py_MAX(t->pos, Py_MIN(m->registers[in->value], t->end));
        return proceed_if(t, true);
    case OP_GUESS:
    case OP_SHORTEN:
    case OP_REACH:
        return guess_step(t, m);
    default:
        return finish(t);
    }
}

/* Settle up with the meter, and ask whether to go on. NOT_FOUND means yes. */
SPECIALIZED Result review(Thread *t, Machine *m) {
    m->meter->steps += STEPS_PER_REVIEW - t->fuel;
    t->fuel = STEPS_PER_REVIEW;
    m->furthest = Py_MAX(m->furthest, t->pos);
    return meter_poll(m->meter) < 0                        ? FAILED
           : t->job->should_stop && t->job->should_stop(m) ? GAVE_UP
                                                           : NOT_FOUND;
}

/* The longest match that an attempt has found. */
typedef struct {
    Py_ssize_t end;
    int failures_after_end;
    bool copied; /* Whether its groups are in `best_slots`. */
} Best;

static void add_end(Ends *ends, Py_ssize_t pos) {
    ends->words[(pos - ends->base) / 64] |= (uint64_t)1 << (pos - ends->base) % 64;
    ends->lowest = Py_MIN(ends->lowest, pos);
    ends->highest = Py_MAX(ends->highest, pos);
}

SPECIALIZED void keep_longest(Thread *t, Machine *m, Best *best) {
    Choice choice = m->program->choice;
    if (t->pos == best->end)
        m->ambiguous |= choice == CHOOSE_ONLY_LONGEST;
    if (t->pos <= best->end)
        return;
    best->end = t->pos;
    /* The memo cuts paths short, and so could hide a second one. */
    m->ambiguous = choice == CHOOSE_LONGEST_SPAN || (choice == CHOOSE_ONLY_LONGEST && m->memo);
    if ((best->copied = t->top > t->stack && !m->ambiguous && m->slot_count > 2)) {
        memcpy(m->best_slots, m->registers, m->slot_count * sizeof *m->registers);
        t->fuel -= m->slot_count / 8;
    }
}

/* Tell whether a match that can be no longer needs no more paths to be tried. */
SPECIALIZED bool is_settled(Machine *m, Best *best) {
    if (m->program->choice != CHOOSE_ONLY_LONGEST)
        return true;
    return m->ambiguous |= ++best->failures_after_end > MOST_FAILURES_AFTER_END;
}

/* Try to match at `job->start`. Leaves `t->start` at the last start that this has ruled out. */
SPECIALIZED Result attempt(Thread *t, Machine *m, const Job *job, int width) {
    Best best = {-1, 0, false};
    t->in = t->code + job->entry;
    t->start = t->pos = job->start;
    for (;;) {
        if (RARELY(--t->fuel < 0)) {
            Result result = review(t, m);
            if (result != NOT_FOUND)
                return result;
        }
        Next next = step(t, m, width);
        while (next != PROCEED) {
            if (next == ABORT)
                return FAILED;
            m->furthest = Py_MAX(m->furthest, t->pos);
            if (next == BACKTRACK) {
                m->failures++;
            } else if (t->look > 0) {
                next = leave_look(t, m, true);
                continue;
            } else if (RARELY(job->goal == GOAL_ANY)) {
                return machine_remember_success(m, t->top - t->stack) < 0 ? FAILED : FOUND;
            } else if (RARELY(job->goal == GOAL_ENDS)) {
                if (t->pos >= job->start && t->pos <= t->end) /* As it is, in any sound program. */
                    add_end(job->ends, t->pos);
            } else if (m->program->choice == CHOOSE_FIRST) {
                m->registers[1] = t->pos;
                return FOUND;
            } else {
                keep_longest(t, m, &best);
            }
            if ((RARELY(best.end == t->end) && is_settled(m, &best)) ||
                (next = backtrack(t, m, width)) == BACKTRACK) {
                if (best.end < 0)
                    return NOT_FOUND;
                if (best.copied)
                    memcpy(m->registers, m->best_slots, m->slot_count * sizeof *m->registers);
                m->registers[1] = best.end;
                return FOUND;
            }
        }
    }
}

/* Move `job->start` to the next place where the filter and the first character allow a match. */
SPECIALIZED Result next_start(Thread *t, Machine *m, Job *job, Py_ssize_t *window_end, int width) {
    const Program *program = m->program;
    while (job->start <= job->last_start) {
        if (job->start > *window_end) {
            *window_end = job->last_start;
            if (program->filter.kind != FILTER_NONE) {
                if (program->length > LARGE_PROGRAM)
                    m->pace.rests_until = 0;
                Result result = filter_next(&program->filter, &m->pace, t->text, m->meter,
                                            &job->start, window_end);
                if (result != FOUND)
                    return result;
                *window_end = Py_MIN(*window_end, job->last_start);
            }
        }
        Py_ssize_t pos = job->start, stop = Py_MIN(*window_end, pos + STEPS_PER_REVIEW);
        while (pos <= stop && !passes(program->first, char_or_edge(t->text, width, pos)))
            pos++;
        t->fuel -= (pos - job->start) / 2 + 1;
        t->pos = job->start = pos;
        if (pos <= stop)
            return FOUND;
        Result result = t->fuel < 0 ? review(t, m) : NOT_FOUND;
        if (result != NOT_FOUND)
            return result;
    }
    return NOT_FOUND;
}

SPECIALIZED Result run(Machine *m, Job *job, int width) {
    Thread t = {
        .code = m->program->code, .job = job, .text = m->text, .end = job->end, .dirty = true};
    t.look = job->goal == GOAL_ANY ? -1 : 0;
    t.fuel = m->fuel;
    m->meter->steps -= STEPS_PER_REVIEW - t.fuel;
    attach_stack(&t, m, 0);
    Py_ssize_t window_end = -1;
    bool searching = job->start < job->last_start;
    Result result = NOT_FOUND;
    while (!searching || (result = next_start(&t, m, job, &window_end, width)) == FOUND) {
        if (t.dirty) {
            for (Py_ssize_t i = 2; i < m->slot_count; i++)
                m->registers[i] = UNSET;
            t.fuel -= m->slot_count / 8;
            t.dirty = false;
        }
        if (RARELY(m->memo) && !m->program->looks_behind && job->goal == GOAL_MATCH)
            m->memo->horizon = job->start;
        if ((result = attempt(&t, m, job, width)) != NOT_FOUND || !searching)
            break;
        job->start = t.start + 1;
    }
    m->registers[0] = job->start;
    m->meter->steps += STEPS_PER_REVIEW - (m->fuel = t.fuel);
    return result;
}

Result vm_run(Machine *m, Job *job) {
    return m->text.width == 1   ? run(m, job, 1)
           : m->text.width == 2 ? run(m, job, 2)
                                : run(m, job, 4);
}
