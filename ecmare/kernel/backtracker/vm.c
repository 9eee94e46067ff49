#include "vm.h"
#include "repeats.h"

/* Once a POSIX match reaches the end of the text, the search for a second path to it, which would
 * make its groups ambiguous, may fail this many more times. */
enum { MOST_FAILURES_AFTER_END = 64 };
/* With more instructions than this, one attempt may cost far more than finding a candidate, so the
 * prefilter never rests. */
enum { LARGE_PROGRAM = 256 };
/* With a backreference the memo has states for each span of a group, which seldom serve a later
 * start. It is begun afresh for one past the first size, and emptied at any time past the second.
 */
enum { STALE_MEMO = 1 << 20, FULL_MEMO = 1 << 28 };

/* Go to `first`, and come back for `second`. */
SPECIALIZED void choose(Vm *v, const Instruction *first, const Instruction *second) {
    push(v, FRAME_CHOICE, second - v->code, v->pos);
    v->in = first;
}

SPECIALIZED Next split(Vm *v, Machine *m, int width) {
    const Instruction *in = v->in, *target = v->code + in->target;
    const Instruction *first = in->flag ? target : in + 1, *second = in->flag ? in + 1 : target;
    Py_UCS4 c = char_or_edge(v->text, width, v->pos);
    Next next = enter_choice(v, m);
    if (next != PROCEED)
        return next;
    if (!passes(in->first_guard, c))
        v->in = second;
    else if (!passes(in->second_guard, c))
        v->in = first;
    else
        choose(v, first, second);
    return PROCEED;
}

/* Unwind to the latest choice. BACKTRACK means that there is none. */
SPECIALIZED Next backtrack(Vm *v, Machine *m, int width) {
    while (v->top > v->stack) {
        Frame *frame = --v->top;
        if (frame->kind == FRAME_UNDO) {
            m->registers[frame->index] = frame->value;
        } else if (frame->kind == FRAME_CHOICE) {
            v->in = v->code + frame->index;
            v->pos = frame->value;
            return PROCEED;
        } else if (frame->kind == FRAME_MEMO) {
            if (memo_set(m->memo, frame->index, frame->value, frame->value, FAILS) < 0 ||
                (RARELY(++m->meter->steps % CHUNK == 0) && meter_poll(m->meter) < 0))
                return ABORT;
        } else if (frame->kind == FRAME_LOOK) {
            v->look = (--v->top)->value;
            if (v->code[frame->index].flag) {
                v->in = v->code + v->code[frame->index].target;
                v->pos = frame->value;
                return PROCEED;
            }
        } else if (RARELY(frame->kind == FRAME_OVERDRAFT)) {
            m->overdraft = frame->value;
        } else if (RARELY(frame->kind == FRAME_FIRST_STOP || frame->kind == FRAME_STOP)) {
            if (run_next_stop(m, frame)) {
                v->in = v->code + frame->index + 1;
                v->pos = frame->value;
                v->top++;
                return PROCEED;
            }
            v->top--;
        } else {
            Next next = frame->kind == FRAME_GREEDY ? give_back(v, m, frame, width)
                                                    : take_more(v, m, frame, width);
            if (next != BACKTRACK) {
                v->in = v->code + frame->index + 1;
                v->top++;
                return next;
            }
            v->top--;
        }
    }
    return BACKTRACK;
}

/* The body of the innermost lookaround has matched, or is known to with `m->outcome`. */
SPECIALIZED Next leave_look(Vm *v, Machine *m) {
    Frame frame = v->stack[v->look];
    const Instruction *look = v->code + frame.index;
    Py_ssize_t outer = v->stack[v->look - 1].value, replayed = v->top - v->stack;
    for (int32_t i = m->outcome; i; i = m->memo->writes[i].next)
        if (!assign(v, m, m->memo->writes[i].index, m->memo->writes[i].value))
            return ABORT;
    Py_ssize_t depth = v->top - v->stack;
    v->fuel -= depth - v->look;
    m->furthest = Py_MAX(m->furthest, v->pos);
    if ((depth = machine_commit(m, v->look, replayed, depth)) < 0)
        return ABORT;
    m->outcome = 0;
    v->top = v->stack + depth;
    v->look = outer;
    v->in = v->code + look->target;
    v->pos = frame.value;
    return look->flag ? BACKTRACK : PROCEED;
}

SPECIALIZED Next loop_step(Vm *v, Machine *m, Opcode opcode) {
    const Instruction *in = v->in, *loop = opcode == OP_LOOP ? in : v->code + in->loop;
    Py_ssize_t count = m->registers[loop->value];
    v->in++;
    if (opcode == OP_LOOP_ENTER)
        return assign(v, m, loop->value, first_count(m, loop)) ? PROCEED : ABORT;
    if (opcode == OP_LOOP_BODY)
        return assign(v, m, loop->value + 1, v->pos) ? PROCEED : ABORT;
    if (opcode == OP_LOOP_NEXT) {
        if (RARELY(count == loop->max - loop->min) && is_stretched(m, loop)) {
            if (!reserve(v, m))
                return ABORT;
            push(v, FRAME_OVERDRAFT, 0, m->overdraft);
            m->overdraft = v->top - 1 - v->stack;
        }
        bool empty = in->flag && m->registers[loop->value + 1] == v->pos;
        if (empty && count >= 0) {
            v->in = v->code + loop->target;
            return takes_empty(loop) ? PROCEED : BACKTRACK;
        }
        v->in = loop;
        Py_ssize_t next = next_count(m, loop, in, count, empty);
        return next == count || assign(v, m, loop->value, next) ? PROCEED : ABORT;
    }
    const Instruction *exit = v->code + loop->target;
    if (count >= loop->max - loop->min && !RARELY(is_stretched(m, loop))) {
        v->in = exit;
    } else if (count >= 0) {
        v->in = loop;
        Next next = enter_choice(v, m);
        if (next != PROCEED)
            return next;
        choose(v, loop->flag ? loop + 1 : exit, loop->flag ? exit : loop + 1);
    }
    return PROCEED;
}

SPECIALIZED Next proceed_if(Vm *v, bool condition) {
    v->in++;
    return condition ? PROCEED : BACKTRACK;
}

SPECIALIZED Next guess_step(Vm *v, Machine *m) {
    const Instruction *in = v->in++;
    int64_t guessed = m->registers[in->value] - v->pos;
    if (in->opcode == OP_REACH)
        return guessed == 0 ? PROCEED : BACKTRACK;
    if (in->opcode == OP_SHORTEN && guessed <= in->min)
        return BACKTRACK;
    guessed = in->opcode == OP_SHORTEN ? guessed - 1 : Py_MIN(v->job->guess_end - v->pos, in->min);
    return assign(v, m, in->value, v->pos + (Py_ssize_t)guessed) ? PROCEED : ABORT;
}

SPECIALIZED Next enter_look(Vm *v, Machine *m) {
    const Instruction *in = v->in;
    m->furthest = Py_MAX(m->furthest, v->pos);
    if (RARELY(v->job->lookarounds)) {
        Job body = {.start = v->pos,
                    .last_start = v->pos,
                    .end = v->text.length,
                    .goal = GOAL_ANY,
                    .entry = (int32_t)(in - v->code) + 1};
        Result result = vm_run(v->job->lookarounds, &body);
        v->in = v->code + in->target;
        return result == FAILED ? ABORT : (result == FOUND) != in->flag ? PROCEED : BACKTRACK;
    }
    Next next = enter_choice(v, m);
    if (next != PROCEED)
        return next;
    push(v, FRAME_EXTENSION, -1, v->look);
    v->look = v->top - v->stack;
    push(v, FRAME_LOOK, in - v->code, v->pos);
    return proceed_if(v, true);
}

SPECIALIZED Next finish(const Vm *v) {
    const Job *job = v->job;
    bool is_short =
        job->must_reach_end ? v->pos != v->end : job->must_consume && v->pos == job->start;
    return is_short ? BACKTRACK : MATCHED;
}

SPECIALIZED bool has(const Vm *v, Py_ssize_t index, int width) {
    return (size_t)index < (size_t)v->text.length &&
           charset_has(v->in->set, read_char(v->text.data, width, index));
}

SPECIALIZED Next step(Vm *v, Machine *m, int width) {
    const Instruction *in = v->in;
    const void *data = v->text.data;
    switch ((Opcode)in->opcode) {
    case OP_CHAR:
        return proceed_if(v, v->pos < v->end &&
                                 read_char(data, width, v->pos++) == (Py_UCS4)in->value);
    case OP_SET:
        return proceed_if(v, v->pos < v->end &&
                                 charset_has(in->set, read_char(data, width, v->pos++)));
    case OP_SET_BEHIND:
        m->reached_floor |= v->pos <= m->floor + 2;
        return proceed_if(v, v->pos > m->floor &&
                                 charset_has(in->set, read_char(data, width, --v->pos)));
    case OP_RUN_BEHIND:
        return repeat_behind(v, m);
    case OP_PEEK_AHEAD:
        return proceed_if(v, has(v, v->pos, width) != in->flag);
    case OP_PEEK_BEHIND:
        return proceed_if(v, has(v, v->pos - 1, width) != in->flag);
    case OP_BOUNDARY:
        return proceed_if(v, (has(v, v->pos - 1, width) != has(v, v->pos, width)) != in->flag);
    case OP_LAST_LINE_END:
        return proceed_if(v, v->pos == v->text.length || is_last_line_feed(v->text, width, v->pos));
    case OP_JUMP:
        v->in = v->code + in->target;
        return PROCEED;
    case OP_SWITCH: {
        int32_t pc =
            charmap_get(&m->program->maps[in->value], char_or_edge(v->text, width, v->pos));
        if (pc < 0)
            return BACKTRACK;
        v->in = v->code + pc;
        return PROCEED;
    }
    case OP_SPLIT:
        return split(v, m, width);
    case OP_GREEDY:
        return repeat(v, m, OP_GREEDY, width);
    case OP_POSSESSIVE:
        return repeat(v, m, OP_POSSESSIVE, width);
    case OP_LAZY:
        return repeat(v, m, OP_LAZY, width);
    case OP_SAVE:
        v->in++;
        return assign(v, m, in->value + in->flag, v->pos) ? PROCEED : ABORT;
    case OP_NOTE:
        v->in++;
        return assign(v, m, in->value, (Py_ssize_t)in->min) ? PROCEED : ABORT;
    case OP_IF_SET:
        v->in = is_set(&m->registers[in->value]) ? in + 1 : v->code + in->target;
        return PROCEED;
    case OP_CLEAR:
        v->fuel -= in->max - in->min;
        /* An outcome must list even a write that changes nothing on this path. */
        for (Py_ssize_t i = (Py_ssize_t)in->min; i < in->max; i++)
            if ((m->registers[i] != UNSET || (m->memo && v->look > 0)) && !assign(v, m, i, UNSET))
                return ABORT;
        return proceed_if(v, true);
    case OP_LOOP_ENTER:
        return loop_step(v, m, OP_LOOP_ENTER);
    case OP_LOOP:
        return loop_step(v, m, OP_LOOP);
    case OP_LOOP_BODY:
        return loop_step(v, m, OP_LOOP_BODY);
    case OP_LOOP_NEXT:
        return loop_step(v, m, OP_LOOP_NEXT);
    case OP_LOOK:
        return enter_look(v, m);
    case OP_LOOK_END:
        return v->look > 0 && m->overdraft < v->look ? leave_look(v, m) : MATCHED;
    case OP_PART_END:
        return in == v->job->exit ? finish(v) : proceed_if(v, true);
    case OP_BACKREFERENCE: {
        Py_ssize_t pos = v->pos;
        Result result = machine_backreference(m, in, &pos);
        v->pos = pos;
        return result == FAILED ? ABORT : proceed_if(v, result == FOUND);
    }
    case OP_RESUME:
        v->pos = Py_MAX(v->pos, Py_MIN(m->registers[in->value], v->end));
        return proceed_if(v, true);
    case OP_GUESS:
    case OP_SHORTEN:
    case OP_REACH:
        return guess_step(v, m);
    default:
        return finish(v);
    }
}

/* Charge the used fuel to the meter, poll it, and ask the job whether to go on. NOT_FOUND: yes. */
SPECIALIZED Result review(Vm *v, Machine *m) {
    m->meter->steps += STEPS_PER_REVIEW - v->fuel;
    v->fuel = STEPS_PER_REVIEW;
    m->furthest = Py_MAX(m->furthest, v->pos);
    m->start = v->job->start;
    if (m->memo && m->program->refers && memo_bytes(m->memo) > FULL_MEMO &&
        memo_forget(m->memo) < 0)
        return FAILED;
    return meter_poll(m->meter) < 0                        ? FAILED
           : v->job->should_stop && v->job->should_stop(m) ? GAVE_UP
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

SPECIALIZED void keep_longest(Vm *v, Machine *m, Best *best) {
    Choice choice = m->program->choice;
    if (v->pos == best->end)
        m->ambiguous |= choice == CHOOSE_ONLY_LONGEST;
    if (v->pos <= best->end)
        return;
    best->end = v->pos;
    /* The memo cuts paths short, and so could hide a second path to this end. */
    m->ambiguous = choice == CHOOSE_LONGEST_SPAN || (choice == CHOOSE_ONLY_LONGEST && m->memo);
    if ((best->copied = v->top > v->stack && !m->ambiguous && m->slot_count > 2)) {
        memcpy(m->best_slots, m->registers, m->slot_count * sizeof *m->registers);
        v->fuel -= m->slot_count / 8;
    }
}

/* A match has reached the end, so none is longer. Tell whether to stop seeking other paths. */
SPECIALIZED bool is_settled(Machine *m, Best *best) {
    if (m->program->choice != CHOOSE_ONLY_LONGEST)
        return true;
    return m->ambiguous |= ++best->failures_after_end > MOST_FAILURES_AFTER_END;
}

/* Try to match at `job->start`. Leaves `v->start` at the last start that this has ruled out. */
SPECIALIZED Result attempt(Vm *v, Machine *m, const Job *job, int width) {
    Best best = {-1, 0, false};
    v->in = v->code + job->entry;
    v->start = v->pos = job->start;
    for (;;) {
        if (RARELY(--v->fuel < 0)) {
            Result result = review(v, m);
            if (result != NOT_FOUND)
                return result;
        }
        Next next = step(v, m, width);
        while (next != PROCEED) {
            if (next == ABORT)
                return FAILED;
            m->furthest = Py_MAX(m->furthest, v->pos);
            if (next == BACKTRACK) {
                m->failures++;
            } else if (RARELY(m->overdraft >= Py_MAX(v->look, 0))) {
                m->maxima_hold = true;
                return GAVE_UP;
            } else if (v->look > 0) {
                next = leave_look(v, m);
                continue;
            } else if (RARELY(job->goal == GOAL_ANY)) {
                return machine_remember_success(m, v->top - v->stack) < 0 ? FAILED : FOUND;
            } else if (RARELY(job->goal == GOAL_ENDS)) {
                if (v->pos >= job->start && v->pos <= v->end) /* Always, in a sound program. */
                    add_end(job->ends, v->pos);
            } else if (m->program->choice == CHOOSE_FIRST) {
                m->registers[1] = v->pos;
                return FOUND;
            } else {
                keep_longest(v, m, &best);
            }
            if ((RARELY(best.end == v->end) && is_settled(m, &best)) ||
                (next = backtrack(v, m, width)) == BACKTRACK) {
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

/* Move `job->start` to the next start that the prefilter and the first character allow. */
SPECIALIZED Result next_start(Vm *v, Machine *m, Job *job, Py_ssize_t *stretch_end, int width) {
    const Program *program = m->program;
    while (job->start <= job->last_start) {
        if (job->start > *stretch_end) {
            *stretch_end = job->last_start;
            if (program->filter) {
                if (program->length > LARGE_PROGRAM)
                    m->pace.rests_until = 0;
                Result result = filter_next(program->filter, &m->pace, v->text, m->meter,
                                            &job->start, stretch_end);
                if (result != FOUND)
                    return result;
                *stretch_end = Py_MIN(*stretch_end, job->last_start);
            }
        }
        Py_ssize_t pos = job->start, stop = Py_MIN(*stretch_end, pos + STEPS_PER_REVIEW);
        while (pos <= stop && !may_begin(program, char_or_edge(v->text, width, pos)))
            pos++;
        v->fuel -= (pos - job->start) / 2 + 1;
        v->pos = job->start = pos;
        if (pos <= stop)
            return FOUND;
        Result result = v->fuel < 0 ? review(v, m) : NOT_FOUND;
        if (result != NOT_FOUND)
            return result;
    }
    return NOT_FOUND;
}

/* Let the memo drop what an attempt from `job->start` has no use for. */
static int advance_memo(Machine *m, const Job *job) {
    if (m->program->refers && memo_bytes(m->memo) > STALE_MEMO) {
        machine_drop_memo(m);
        return machine_start_memo(m);
    }
    if (!m->program->looks_behind && job->goal == GOAL_MATCH)
        memo_advance(m->memo, job->start);
    return 0;
}

SPECIALIZED Result run(Machine *m, Job *job, int width) {
    Vm v = {.code = m->program->code, .job = job, .text = m->text, .end = job->end, .dirty = true};
    v.look = job->goal == GOAL_ANY ? -1 : 0;
    v.fuel = m->fuel;
    m->outcome = 0;
    m->overdraft = -1;
    m->meter->steps -= STEPS_PER_REVIEW - v.fuel;
    attach_stack(&v, m, 0);
    Py_ssize_t stretch_end = -1;
    bool searching = job->start < job->last_start;
    Result result = NOT_FOUND;
    while (!searching || (result = next_start(&v, m, job, &stretch_end, width)) == FOUND) {
        if (v.dirty) {
            for (Py_ssize_t i = 2; i < m->slot_count; i++)
                m->registers[i] = UNSET;
            v.fuel -= m->slot_count / 8;
            v.dirty = false;
        }
        result = RARELY(m->memo) && advance_memo(m, job) < 0 ? FAILED : attempt(&v, m, job, width);
        if (result != NOT_FOUND || !searching)
            break;
        job->start = v.start + 1;
    }
    m->registers[0] = job->start;
    m->meter->steps += STEPS_PER_REVIEW - (m->fuel = v.fuel);
    return result;
}

Result vm_run(Machine *m, Job *job) {
    return m->text.width == 1   ? run(m, job, 1)
           : m->text.width == 2 ? run(m, job, 2)
                                : run(m, job, 4);
}
