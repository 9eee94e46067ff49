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
    /* The depth of the innermost lookaround's frame. Outside any it is 0, or -1 under GOAL_ANY,
     * which treats the whole job as the body of one. */
    Py_ssize_t look;
    int64_t fuel; /* Steps until the next review. */
    bool dirty;   /* Whether a register was written with nothing on the stack to undo it. */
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

/* Take the steps that a call has put on the meter out of the fuel, so that the review comes on
 * time. */
SPECIALIZED void charge_since(Thread *t, Machine *m, int64_t steps) {
    t->fuel -= m->meter->steps - steps;
    m->meter->steps = steps;
}

/* Begin an instruction that makes a choice: reserve its frames, and consult the memo. */
SPECIALIZED Next enter_choice(Thread *t, Machine *m) {
    if (!reserve(t, m))
        return ABORT;
    if (!RARELY(m->memo))
        return PROCEED;
    bool at_start = m->program->choice != CHOOSE_FIRST && !t->look && t->pos == t->start;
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
