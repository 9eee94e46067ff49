/* The backtracker's state while it runs, which inlining keeps in registers. Only for vm.c. */
#pragma once

#include "job.h"

enum { MOST_FRAMES_PER_STEP = 4 };

typedef struct {
    const Instruction *code, *in;
    const Job *job;
    Text text;
    Py_ssize_t start, pos, end;
    Frame *stack, *top, *nearly_full;
    /* The stack depth of the innermost lookaround's frame. Outside any it is 0, or -1 under
     * GOAL_ANY, which treats the whole job as a lookaround's body. */
    Py_ssize_t look;
    int64_t fuel; /* Steps until `review` next polls the meter. */
    bool dirty;   /* Whether a register was written with nothing on the stack to undo it. */
} Vm;

/* What a step leads to. Inside a lookaround, MATCHED means that the memo has seen its body match
 * from here. */
typedef enum { ABORT = -1, BACKTRACK, PROCEED, MATCHED } Next;

SPECIALIZED void attach_stack(Vm *v, const Machine *m, Py_ssize_t depth) {
    v->stack = m->stack;
    v->top = m->stack + depth;
    v->nearly_full = m->stack + m->capacity - MOST_FRAMES_PER_STEP;
}

/* Make room for all the frames that one instruction can push. */
SPECIALIZED bool reserve(Vm *v, Machine *m) {
    if (!RARELY(v->top > v->nearly_full))
        return true;
    Py_ssize_t depth = v->top - v->stack;
    if (machine_grow(m) < 0)
        return false;
    attach_stack(v, m, depth);
    return true;
}

SPECIALIZED void push(Vm *v, FrameKind kind, Py_ssize_t index, Py_ssize_t value) {
    *v->top++ = (Frame){kind, (int32_t)index, value};
}

SPECIALIZED bool assign(Vm *v, Machine *m, Py_ssize_t index, Py_ssize_t value) {
    if (v->top == v->stack)
        v->dirty = true;
    else if (reserve(v, m))
        push(v, FRAME_UNDO, index, m->registers[index]);
    else
        return false;
    m->registers[index] = value;
    return true;
}

/* Move the steps that the meter has gained since it read `steps` onto the fuel, so that the next
 * review comes on time. */
SPECIALIZED void charge_since(Vm *v, Machine *m, int64_t steps) {
    v->fuel -= m->meter->steps - steps;
    m->meter->steps = steps;
}

/* The memo knows that the lookaround's body matches from a state of `in`. In a stretched loop that
 * was with some other count, so it might overdraw with this one. */
SPECIALIZED Next known_success(Machine *m, const Instruction *in, int32_t state, Py_ssize_t pos) {
    if (is_in_stretched_loop(m, in))
        m->overdraft = PY_SSIZE_T_MAX;
    m->outcome = memo_outcome(m->memo, state, pos);
    return MATCHED;
}

/* Begin an instruction that makes a choice: reserve its frames, and consult the memo. */
SPECIALIZED Next enter_choice(Vm *v, Machine *m) {
    if (!reserve(v, m))
        return ABORT;
    if (!RARELY(m->memo))
        return PROCEED;
    bool at_start = m->program->choice != CHOOSE_FIRST && !v->look && v->pos == v->start;
    int32_t state = machine_state(m, v->in, v->pos, at_start);
    if (state < 0)
        return ABORT;
    Verdict verdict = memo_get(m->memo, state, v->pos);
    if (verdict == FAILS)
        return BACKTRACK;
    if (verdict == SUCCEEDS && v->look)
        return known_success(m, v->in, state, v->pos);
    push(v, FRAME_MEMO, state, v->pos);
    return PROCEED;
}
