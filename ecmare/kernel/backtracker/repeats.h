/* The backtracker's instructions that repeat one set. Only for vm.c. */
#pragma once

#include "../prefilter/vector.h"
#include "runs.h"
#include "vm_state.h"

enum { SHORT_RUN = 256, FEW_STOPS = 16 };

/* Return where the run of `set` from `pos` ends, at `end` at the latest; -1 on error. */
SPECIALIZED Py_ssize_t run_of(Vm *v, Machine *m, const CharSet *set, Py_ssize_t pos, Py_ssize_t end,
                              int width) {
    if (pos >= end || !charset_has(set, read_char(v->text.data, width, pos)))
        return pos;
    Py_ssize_t from = pos++, near = Py_MIN(end, from + SHORT_RUN);
#if HAS_VECTORS
    if (set->vectors && pos + 16 <= near)
        pos = vector_skip(set, v->text.data, width, pos, near);
#endif
    while (pos < near && charset_has(set, read_char(v->text.data, width, pos)))
        pos++;
    v->fuel -= (pos - from) / 4;
    if (RARELY(pos == near && near < end)) {
        int64_t steps = m->meter->steps;
        pos = run_end(m, set, pos, end);
        charge_since(v, m, steps);
    }
    return pos;
}

/* Run a repeat with the memo on. If the text is too short to reach its maximum, its count does not
 * matter, so all its stops share one memo state. `v->pos` is at its earliest stop. */
SPECIALIZED Next memo_repeat(Vm *v, Machine *m, FrameKind kind) {
    const Instruction *in = v->in++;
    int32_t state = machine_state(m, in, -1, false);
    if (state < 0)
        return ABORT;
    Verdict verdict = in->min ? memo_get(m->memo, state, v->pos) : UNKNOWN;
    if (verdict == FAILS)
        return BACKTRACK;
    if (verdict == SUCCEEDS && v->look)
        return known_success(m, in, state, v->pos);
    push(v, FRAME_EXTENSION, state, v->pos);
    Py_ssize_t pos = v->pos;
    if (kind == FRAME_GREEDY && machine_memo_run(m, in, state, &pos, v->end, &verdict) == FAILED)
        return ABORT;
    push(v, kind, in - v->code, v->pos = pos);
    return verdict == SUCCEEDS && v->look ? known_success(m, in, state, pos + 1) : PROCEED;
}

/* Go on from `first`, and come back for each stop from there to `last`. */
SPECIALIZED Next try_stops(Vm *v, Machine *m, Py_ssize_t first, Py_ssize_t last) {
    const Instruction *in = v->in++;
    v->pos = first;
    if (first == last)
        return PROCEED;
    int32_t state = m->memo ? machine_state(m, in, -1, false) : -1;
    push(v, FRAME_EXTENSION, state, last);
    push(v, FRAME_FIRST_STOP, in - v->code, first);
    return m->memo && state < 0 ? ABORT : PROCEED;
}

/* With the memo on, a repeat with many stops tries each only once for all the starts near by. */
SPECIALIZED Next memo_bounded_repeat(Vm *v, Machine *m, bool greedy) {
    Py_ssize_t earliest = v->pos + (Py_ssize_t)v->in->min;
    Py_ssize_t end = run_end_remembered(m, v->in, v->pos, v->pos + (Py_ssize_t)v->in->max);
    m->furthest = Py_MAX(m->furthest, end);
    return end < 0          ? ABORT
           : end < earliest ? BACKTRACK
           : greedy         ? try_stops(v, m, end, earliest)
                            : try_stops(v, m, earliest, end);
}

SPECIALIZED Next repeat_behind(Vm *v, Machine *m) {
    const Instruction *in = v->in;
    Next next = in->min == in->max ? PROCEED : enter_choice(v, m);
    if (next != PROCEED)
        return next;
    int64_t steps = m->meter->steps, room = Py_MAX(v->pos - m->floor, 0);
    Py_ssize_t start = in->min > room
                           ? m->floor
                           : run_start(m, in, v->pos, v->pos - (Py_ssize_t)Py_MIN(in->max, room));
    charge_since(v, m, steps);
    m->reached_floor |= start <= m->floor + 1;
    if (start < 0 || v->pos - start < in->min)
        return start < 0 ? ABORT : BACKTRACK;
    Py_ssize_t nearest = v->pos - (Py_ssize_t)in->min;
    return in->flag ? try_stops(v, m, start, nearest) : try_stops(v, m, nearest, start);
}

/* A repeat of one set takes one frame, however long it is. */
SPECIALIZED Next repeat(Vm *v, Machine *m, Opcode opcode, int width) {
    const Instruction *in = v->in;
    Py_ssize_t room = v->end - v->pos;
    if (in->min > room) {
        v->pos = v->end; /* Record that the failure depends on where the text ends. */
        return BACKTRACK;
    }
    Next next = opcode == OP_POSSESSIVE && !m->memo ? PROCEED : enter_choice(v, m);
    if (next != PROCEED)
        return next;
    FrameKind kind = opcode == OP_LAZY ? FRAME_LAZY : FRAME_GREEDY;
    bool endless = in->max >= room, remembered = RARELY(m->memo) && endless;
    if (RARELY(m->memo) && !endless && opcode != OP_POSSESSIVE && in->max - in->min > FEW_STOPS)
        return memo_bounded_repeat(v, m, opcode == OP_GREEDY);
    Py_ssize_t earliest = v->pos + (Py_ssize_t)in->min;
    Py_ssize_t latest = endless ? v->end : v->pos + (Py_ssize_t)in->max;
    Py_ssize_t wanted = opcode == OP_LAZY || remembered ? earliest : latest;
    v->pos = RARELY(m->memo) && wanted - v->pos > SHORT_RUN
                 ? run_end_remembered(m, in, v->pos, wanted)
                 : run_of(v, m, in->set, v->pos, wanted, width);
    if (v->pos < 0)
        return ABORT;
    if (in->flag && endless && !m->memo)
        v->start = Py_MAX(v->start, v->pos - 1);
    if (v->pos < earliest)
        return BACKTRACK;
    if (remembered)
        return memo_repeat(v, m, kind);
    if (opcode == OP_LAZY || (opcode == OP_GREEDY && v->pos > earliest)) {
        push(v, FRAME_EXTENSION, -1, opcode == OP_LAZY ? latest : earliest);
        push(v, kind, in - v->code, v->pos);
    }
    v->in++;
    return PROCEED;
}

SPECIALIZED Next give_back(Vm *v, Machine *m, Frame *frame, int width) {
    const Instruction *in = v->code + frame->index;
    Py_ssize_t pos = frame->value, earliest = frame[-1].value;
    bool remembered = frame[-1].index >= 0;
    if (RARELY(remembered) && machine_fail_stops(m, frame, pos) < 0)
        return ABORT;
    if (pos-- == earliest)
        return BACKTRACK;
    if (in->guard && !remembered) {
        const CharSet *guard = m->program->guards[in->guard];
        Py_ssize_t floor = Py_MAX(earliest, pos - STEPS_PER_REVIEW);
        while (pos > floor && !charset_has(guard, read_char(v->text.data, width, pos)))
            pos--;
        v->fuel -= frame->value - pos;
    }
    frame->value = v->pos = pos;
    return PROCEED;
}

SPECIALIZED Next take_more(Vm *v, Machine *m, Frame *frame, int width) {
    const Instruction *in = v->code + frame->index;
    int32_t state = frame[-1].index;
    Py_ssize_t pos = frame->value, latest = state < 0 ? frame[-1].value : v->end;
    bool can = pos < latest && charset_has(in->set, read_char(v->text.data, width, pos));
    Verdict verdict = !can ? FAILS : state < 0 ? UNKNOWN : memo_get(m->memo, state, pos + 1);
    if (verdict == FAILS)
        return state >= 0 && machine_fail_stops(m, frame, 0) < 0 ? ABORT : BACKTRACK;
    pos++;
    if (in->guard && state < 0 &&
        (pos = run_of(v, m, m->program->guards[in->guard], pos, latest, width)) < 0)
        return ABORT;
    frame->value = v->pos = pos;
    return verdict == SUCCEEDS && v->look ? known_success(m, in, state, pos) : PROCEED;
}
