/* The backtracker's loop. Its state is in `Thread`, which inlining keeps in registers. */
#include "vm.h"
#include "vector.h"

enum { STEPS_PER_REVIEW = 8192, MOST_FRAMES_PER_STEP = 4, SHORT_RUN = 256 };

typedef struct {
    const Instruction *code, *in;
    Text text;
    Py_ssize_t start, pos, end;
    Frame *stack, *top, *nearly_full;
    Py_ssize_t look; /* The depth of the innermost lookaround's frame, or 0 outside any. */
    int64_t fuel;    /* Steps until the next review. */
    bool dirty;      /* Whether a register was written with nothing on the stack to undo it. */
} Thread;

/* What a step leads to. Inside a lookaround, MATCHED means that the memo has seen its body match
 * from here. */
typedef enum { ABORT = -1, BACKTRACK, PROCEED, MATCHED } Next;

SPECIALIZED void attach_stack(Thread *t, const Machine *m, Py_ssize_t depth) {
    t->stack = m->stack;
    t->top = m->stack + depth;
    t->nearly_full = m->stack + m->capacity - MOST_FRAMES_PER_STEP;
}

/* Make room for all the frames that one instruction can push. */
SPECIALIZED bool reserve(Thread *t, Machine *m) {
    if (!RARELY(t->top > t->nearly_full))
        return true;
    Py_ssize_t depth = t->top - t->stack;
    if (machine_grow(m) < 0)
        return false;
    attach_stack(t, m, depth);
    return true;
}

SPECIALIZED void push(Thread *t, FrameKind kind, Py_ssize_t index, Py_ssize_t value) {
    *t->top++ = (Frame){kind, (int32_t)index, value};
}

SPECIALIZED bool assign(Thread *t, Machine *m, Py_ssize_t index, Py_ssize_t value) {
    if (t->top == t->stack)
        t->dirty = true;
    else if (reserve(t, m))
        push(t, FRAME_UNDO, index, m->registers[index]);
    else
        return false;
    m->registers[index] = value;
    return true;
}

SPECIALIZED bool passes(const CharSet *guard, Py_UCS4 next) {
    return !guard || charset_has(guard, next);
}

/* Return where the run of `set` from `pos` ends, at `end` at the latest; -1 on error. */
SPECIALIZED Py_ssize_t run_of(Thread *t, Machine *m, const CharSet *set, Py_ssize_t pos,
                              Py_ssize_t end, int width) {
    if (pos >= end || !charset_has(set, read_char(t->text.data, width, pos)))
        return pos;
    Py_ssize_t from = pos++, near = Py_MIN(end, from + SHORT_RUN);
#if HAS_VECTORS
    if (vectors_enabled && pos + 16 <= near)
        pos = vector_skip(set, t->text.data, width, pos, near);
#endif
    while (pos < near && charset_has(set, read_char(t->text.data, width, pos)))
        pos++;
    if (RARELY(pos == near && near < end) && (pos = machine_long_run(m, set, pos, end)) < 0)
        return -1;
    t->fuel -= (pos - from) / 2;
    return pos;
}

/* Begin an instruction that makes a choice: reserve its frames, and consult the memo. */
SPECIALIZED Next enter_choice(Thread *t, Machine *m) {
    if (!reserve(t, m))
        return ABORT;
    if (!RARELY(m->memo))
        return PROCEED;
    bool at_start = m->program->longest && !t->look && t->pos == t->start;
    int32_t state = machine_state(m, t->in, t->pos, at_start);
    if (state < 0)
        return ABORT;
    Verdict verdict = memo_get(m->memo, state, t->pos);
    if (verdict == FAILS)
        return BACKTRACK;
    if (verdict == SUCCEEDS && t->look)
        return MATCHED;
    push(t, FRAME_MEMO, state, t->pos);
    return PROCEED;
}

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

/* A repeat whose maximum is out of reach is a loop with no count, and each stop in it is one memo
 * state. `t->pos` is at its earliest stop. */
SPECIALIZED Next memo_repeat(Thread *t, Machine *m, FrameKind kind) {
    const Instruction *in = t->in++;
    int32_t state = machine_state(m, in, -1, false);
    if (state < 0)
        return ABORT;
    Verdict verdict = in->min ? memo_get(m->memo, state, t->pos) : UNKNOWN;
    if (verdict == FAILS)
        return BACKTRACK;
    push(t, FRAME_EXTENSION, state, t->pos);
    Py_ssize_t pos = t->pos;
    while (kind == FRAME_GREEDY && !(verdict == SUCCEEDS && t->look)) {
        if (machine_memo_run(m, in, state, &pos, t->end, &verdict) == FAILED)
            return ABORT;
        if (verdict != SUCCEEDS || t->look)
            break;
        pos++; /* The groups of a skipped lookaround are wanted, so knowing is not enough. */
    }
    push(t, kind, in - t->code, t->pos = pos);
    return verdict == SUCCEEDS && t->look ? MATCHED : PROCEED;
}

/* A repeat of one set takes one frame, however long it is. */
SPECIALIZED Next repeat(Thread *t, Machine *m, Opcode opcode, int width) {
    const Instruction *in = t->in;
    Py_ssize_t room = t->end - t->pos;
    if (in->min > room)
        return BACKTRACK;
    Next next = opcode == OP_POSSESSIVE && !m->memo ? PROCEED : enter_choice(t, m);
    if (next != PROCEED)
        return next;
    FrameKind kind = opcode == OP_LAZY ? FRAME_LAZY : FRAME_GREEDY;
    bool endless = in->max >= room, remembered = RARELY(m->memo) && endless;
    Py_ssize_t earliest = t->pos + (Py_ssize_t)in->min;
    Py_ssize_t latest = endless ? t->end : t->pos + (Py_ssize_t)in->max;
    Py_ssize_t wanted = opcode == OP_LAZY || remembered ? earliest : latest;
    t->pos = RARELY(m->memo) && wanted - t->pos > SHORT_RUN
                 ? machine_known_run(m, in, t->pos, wanted)
                 : run_of(t, m, in->set, t->pos, wanted, width);
    if (t->pos < 0)
        return ABORT;
    if (in->flag && endless && !m->memo)
        t->start = Py_MAX(t->start, t->pos - 1);
    if (t->pos < earliest)
        return BACKTRACK;
    if (remembered)
        return memo_repeat(t, m, kind);
    if (opcode == OP_LAZY || (opcode == OP_GREEDY && t->pos > earliest)) {
        push(t, FRAME_EXTENSION, -1, opcode == OP_LAZY ? latest : earliest);
        push(t, kind, in - t->code, t->pos);
    }
    t->in++;
    return PROCEED;
}

SPECIALIZED Next give_back(Thread *t, Machine *m, Frame *frame, int width) {
    const Instruction *in = t->code + frame->index;
    Py_ssize_t pos = frame->value, earliest = frame[-1].value;
    bool remembered = frame[-1].index >= 0;
    if (RARELY(remembered) && machine_judge_repeat(m, frame, pos, FAILS) < 0)
        return ABORT;
    if (pos-- == earliest)
        return BACKTRACK;
    if (in->guard && !remembered) {
        Py_ssize_t floor = Py_MAX(earliest, pos - STEPS_PER_REVIEW);
        while (pos > floor && !charset_has(in->guard, read_char(t->text.data, width, pos)))
            pos--;
        t->fuel -= frame->value - pos;
    }
    frame->value = t->pos = pos;
    return PROCEED;
}

SPECIALIZED Next take_more(Thread *t, Machine *m, Frame *frame, int width) {
    const Instruction *in = t->code + frame->index;
    int32_t state = frame[-1].index;
    Py_ssize_t pos = frame->value, latest = state < 0 ? frame[-1].value : t->end;
    bool can = pos < latest && charset_has(in->set, read_char(t->text.data, width, pos));
    Verdict verdict = !can ? FAILS : state < 0 ? UNKNOWN : memo_get(m->memo, state, pos + 1);
    if (verdict == FAILS)
        return state >= 0 && machine_judge_repeat(m, frame, 0, FAILS) < 0 ? ABORT : BACKTRACK;
    pos++;
    if (in->guard && state < 0 && (pos = run_of(t, m, in->guard, pos, latest, width)) < 0)
        return ABORT;
    frame->value = t->pos = pos;
    return verdict == SUCCEEDS && t->look ? MATCHED : PROCEED;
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
                (RARELY(++m->meter.steps % CHUNK == 0) && meter_poll(&m->meter) < 0))
                return ABORT;
        } else if (frame->kind == FRAME_LOOK) {
            t->look = (--t->top)->value;
            if (t->code[frame->index].flag) {
                t->in = t->code + t->code[frame->index].target;
                t->pos = frame->value;
                return PROCEED;
            }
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

/* A loop's count climbs from minus its minimum, so the iterations from 0 on are the optional ones.
 * A minimum is capped as ecmare/core/counts.py explains, so that the memo's states stay few. While
 * it is far above the cap, an iteration that consumes leaves it at the cap. */
SPECIALIZED Next loop_step(Thread *t, Machine *m, Opcode opcode) {
    const Instruction *in = t->in, *loop = opcode == OP_LOOP ? in : t->code + in->loop;
    Py_ssize_t count = m->registers[loop->value], length = t->text.length;
    Py_ssize_t cap = length + m->program->spare_iterations;
    t->in++;
    if (opcode == OP_LOOP_ENTER)
        return assign(t, m, loop->value, -Py_MIN(loop->min, cap)) ? PROCEED : ABORT;
    if (opcode == OP_LOOP_BODY)
        return assign(t, m, loop->value + 1, t->pos) ? PROCEED : ABORT;
    if (opcode == OP_LOOP_NEXT) {
        bool empty = in->flag && m->registers[loop->value + 1] == t->pos;
        if (empty && count >= 0)
            return BACKTRACK;
        t->in = loop;
        bool stays_capped = !empty && count == -cap && loop->min / 2 >= cap;
        if (count < 0 ? stays_capped : loop->max - loop->min > length)
            return PROCEED;
        return assign(t, m, loop->value, empty && in->min ? 0 : count + 1) ? PROCEED : ABORT;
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

SPECIALIZED bool has(const Thread *t, Py_ssize_t index, int width) {
    return (size_t)index < (size_t)t->text.length &&
           charset_has(t->in->set, read_char(t->text.data, width, index));
}

SPECIALIZED Next step(Thread *t, Machine *m, int width) {
    const Instruction *in = t->in;
    const void *data = t->text.data;
    Next next;
    switch ((Opcode)in->opcode) {
    case OP_CHAR:
        return proceed_if(t, t->pos < t->end &&
                                 read_char(data, width, t->pos++) == (Py_UCS4)in->value);
    case OP_SET:
        return proceed_if(t, t->pos < t->end &&
                                 charset_has(in->set, read_char(data, width, t->pos++)));
    case OP_SET_BEHIND:
        return proceed_if(t, t->pos > 0 && charset_has(in->set, read_char(data, width, --t->pos)));
    case OP_PEEK_AHEAD:
        return proceed_if(t, has(t, t->pos, width) != in->flag);
    case OP_PEEK_BEHIND:
        return proceed_if(t, has(t, t->pos - 1, width) != in->flag);
    case OP_BOUNDARY:
        return proceed_if(t, (has(t, t->pos - 1, width) != has(t, t->pos, width)) != in->flag);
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
        if ((next = enter_choice(t, m)) != PROCEED)
            return next;
        push(t, FRAME_EXTENSION, -1, t->look);
        t->look = t->top - t->stack;
        push(t, FRAME_LOOK, in - t->code, t->pos);
        return proceed_if(t, true);
    case OP_LOOK_END:
        return t->look ? leave_look(t, m, false) : MATCHED;
    case OP_BACKREFERENCE: {
        Py_ssize_t pos = t->pos;
        Result result = machine_backreference(m, in, &pos);
        t->pos = pos;
        return result == FAILED ? ABORT : proceed_if(t, result == FOUND);
    }
    default:
        return MATCHED;
    }
}

/* Settle up with the meter, and ask whether to go on. NOT_FOUND means yes. */
SPECIALIZED Result review(Thread *t, Machine *m, const Job *job) {
    m->meter.steps += STEPS_PER_REVIEW - t->fuel;
    t->fuel = STEPS_PER_REVIEW;
    m->furthest = Py_MAX(m->furthest, t->pos);
    return meter_poll(&m->meter) < 0         ? FAILED
           : job->should_stop(m, job->start) ? GAVE_UP
                                             : NOT_FOUND;
}

/* Try to match at `job->start`. Leaves `t->start` at the last start that this has ruled out. */
SPECIALIZED Result attempt(Thread *t, Machine *m, const Job *job, int width) {
    Py_ssize_t best = -1;
    t->in = t->code + job->entry;
    t->start = t->pos = job->start;
    for (;;) {
        if (RARELY(--t->fuel < 0)) {
            Result result = review(t, m, job);
            if (result != NOT_FOUND)
                return result;
        }
        Next next = step(t, m, width);
        while (next != PROCEED) {
            if (next == ABORT)
                return FAILED;
            if (next == MATCHED && t->look) {
                next = leave_look(t, m, true);
                continue;
            }
            if (next == MATCHED && (!job->must_reach_end || t->pos == t->end))
                best = Py_MAX(best, t->pos);
            bool settled = best >= 0 && (!m->program->longest || best == t->end);
            m->failures += !settled;
            if (settled || (next = backtrack(t, m, width)) == BACKTRACK) {
                m->registers[1] = best;
                return best < 0 ? NOT_FOUND : FOUND;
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
            if (program->filter.reach) {
                Result result =
                    filter_next(&program->filter, t->text, &m->meter, &job->start, window_end);
                if (result != FOUND)
                    return result;
                *window_end = Py_MIN(*window_end, job->last_start);
            }
        }
        Py_ssize_t pos = job->start, stop = Py_MIN(*window_end, pos + STEPS_PER_REVIEW);
        while (pos <= stop && !passes(program->first, char_or_edge(t->text, width, pos)))
            pos++;
        t->fuel -= pos - job->start + 1;
        t->pos = job->start = pos;
        if (pos <= stop)
            return FOUND;
        Result result = t->fuel < 0 ? review(t, m, job) : NOT_FOUND;
        if (result != NOT_FOUND)
            return result;
    }
    return NOT_FOUND;
}

SPECIALIZED Result run(Machine *m, Job *job, int width) {
    Thread t = {.code = m->program->code, .text = m->text, .end = job->end, .dirty = true};
    t.fuel = STEPS_PER_REVIEW - m->meter.steps % STEPS_PER_REVIEW;
    m->meter.steps -= STEPS_PER_REVIEW - t.fuel;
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
        if (RARELY(m->memo) && !m->program->looks_behind)
            m->memo->horizon = job->start;
        if ((result = attempt(&t, m, job, width)) != NOT_FOUND || !searching)
            break;
        job->start = t.start + 1;
    }
    m->registers[0] = job->start;
    m->meter.steps += STEPS_PER_REVIEW - t.fuel;
    return result;
}

Result vm_run(Machine *m, Job *job) {
    return m->text.width == 1   ? run(m, job, 1)
           : m->text.width == 2 ? run(m, job, 2)
                                : run(m, job, 4);
}
