/* The backtracker's memory, and its work that is off the fast path. vm.c is the fast path. A *stop*
 * of a repeat is a position at which it may end, for the rest of the pattern to go on from. */
#pragma once

#include "../prefilter/candidates.h"
#include "../program/program.h"
#include "memo.h"

typedef enum {
    FRAME_CHOICE, /* Resume at instruction `index`, position `value`. */
    FRAME_UNDO,   /* Register `index` held `value`. */
    FRAME_MEMO,   /* State `index` was entered at `value`: to unwind past here is to fail there. */
    FRAME_OVERDRAFT, /* An elastic loop passed its maximum. `value` is the depth of the last. */
    FRAME_GREEDY,    /* The repeat at `index` has tried stopping at `value`. */
    FRAME_LAZY,      /* The same for a lazy repeat. */
    /* A repeat with a maximum has tried stopping at `value`: its first stop, or a later one. */
    FRAME_FIRST_STOP,
    FRAME_STOP,
    FRAME_LOOK, /* The lookaround at `index` began at `value`. */
    /* The second half of each kind from FRAME_GREEDY on, pushed just before it. For a repeat,
     * `index` is its memo state or -1, and `value` the last stop that it will try; but for a lazy
     * one with a state, the earliest. For a lookaround, `value` is the depth of the lookaround
     * round it. */
    FRAME_EXTENSION
} FrameKind;

typedef struct {
    int32_t kind, index;
    Py_ssize_t value;
} Frame;

enum { INLINE_FRAMES = 64, INLINE_REGISTERS = 96, STEPS_PER_REVIEW = 8192 };

enum { UNSET = -1 };

typedef struct {
    Program *program;
    Text text;
    Py_ssize_t floor; /* Nothing before this is consumed. */
    Meter *meter;
    Memo *memo; /* NULL until backtracking gets out of hand, so ordinary patterns pay nothing. */
    Frame *stack;
    Py_ssize_t capacity;
    Py_ssize_t *registers;  /* The first `slot_count` are the groups' starts and ends. */
    Py_ssize_t *best_slots; /* A copy of those slots, for the longest match so far. */
    Py_ssize_t slot_count;
    FilterPace pace;
    int64_t failures;
    int64_t fuel;         /* Steps until it next polls the meter and asks whether to go on. */
    Py_ssize_t start;     /* Where the attempt began that was under way at the last poll. */
    int32_t outcome;      /* That of the state that the memo has just seen succeed, or 0. */
    Py_ssize_t furthest;  /* No character past this one was read. */
    bool reached_floor;   /* Whether the character at the floor may have been read. */
    bool ambiguous;       /* Whether the groups of the longest match may not be POSIX's. */
    bool maxima_hold;     /* Whether elastic loops keep their maxima even with the memo on. */
    Py_ssize_t overdraft; /* The depth of the topmost FRAME_OVERDRAFT, or -1. */
    Frame inline_stack[INLINE_FRAMES];
    Py_ssize_t inline_registers[INLINE_REGISTERS];
} Machine;

static inline void machine_init(Machine *m, Meter *meter, Py_ssize_t slot_count) {
    /* Field by field: on a short text, a memset of this size costs as much as the search. */
    m->program = NULL;
    m->meter = meter;
    m->floor = m->furthest = 0;
    m->reached_floor = false;
    m->maxima_hold = true;
    m->memo = NULL;
    m->failures = 0;
    m->pace = (FilterPace){0};
    m->fuel = STEPS_PER_REVIEW;
    m->stack = m->inline_stack;
    m->capacity = INLINE_FRAMES;
    m->registers = m->inline_registers;
    m->slot_count = slot_count;
}

/* Switch to `program`, or to none if it is NULL, and make room for its registers. The text must be
 * set. */
int machine_load(Machine *m, Program *program);
void machine_shrink(Machine *m);
void machine_free(Machine *m);
int machine_grow(Machine *m);
int machine_start_memo(Machine *m);
void machine_drop_memo(Machine *m);

/* A loop's count climbs from minus its minimum, so the iterations from 0 on are the optional ones.
 * A minimum is capped as ecmare/core/counts.py explains, so that the memo's states stay few. */
static inline Py_ssize_t loop_cap(const Machine *m) {
    return m->text.length + m->program->spare_iterations;
}

static inline Py_ssize_t first_count(const Machine *m, const Instruction *loop) {
    return (Py_ssize_t)-Py_MIN(loop->min, loop_cap(m));
}

/* Return the count after an iteration that the LOOP_NEXT `next` ends. While a minimum is far above
 * the cap, an iteration that consumes leaves the count at the cap. */
static inline Py_ssize_t next_count(const Machine *m, const Instruction *loop,
                                    const Instruction *next, Py_ssize_t count, bool empty) {
    bool stays = count < 0 ? !empty && count == -loop_cap(m) && loop->min / 2 >= -count
                           : loop->max - loop->min > m->text.length;
    return stays ? count : empty && next->min ? 0 : count + 1;
}

/* The memo tells a loop's states apart by its count, so a maximum multiplies them. An *elastic*
 * loop is therefore first run as if it had none. A path that fails that way fails with the maximum
 * too, and a match that kept within it is the true one. Only if a match, or a lookaround's, does
 * *overdraw* is the search made again, with `maxima_hold`. */
static inline bool is_stretched(const Machine *m, const Instruction *loop) {
    return m->memo && loop->elastic && !m->maxima_hold && loop->max <= m->text.length;
}

bool is_in_stretched_loop(const Machine *m, const Instruction *in);

/* Tell whether a group has taken part. One that has opened again, past its old end, has not. */
static inline bool is_set(const Py_ssize_t *span) {
    return span[0] >= 0 && span[0] <= span[1];
}

/* Match a BACKREFERENCE at `*pos`, and move past it. */
Result machine_backreference(Machine *m, const Instruction *in, Py_ssize_t *pos);

/* Return the memo state of instruction `in` at `pos`, or -1 on error. With `pos` at -1, return the
 * state of being inside the repeat `in`, past its minimum and at least one character. */
int32_t machine_state(Machine *m, const Instruction *in, Py_ssize_t pos, bool at_start);

/* Extend a repeat from `*pos` until its run ends or the memo knows the next position. */
Result machine_memo_run(Machine *m, const Instruction *in, int32_t state, Py_ssize_t *pos,
                        Py_ssize_t end, Verdict *verdict);

/* Record that the stops which the repeat in `frame` has reached fail, from `first` on. */
int machine_fail_stops(Machine *m, const Frame *frame, Py_ssize_t first);

/* Record that every state on the stack leads to a match. */
int machine_remember_success(Machine *m, Py_ssize_t depth);

/* The lookaround whose frame is at `look` has matched: drop its choices, and keep its writes unless
 * it is negated. The frames from `replayed` on are the writes of `m->outcome`. Returns the new
 * depth of the stack, or -1 on error. */
Py_ssize_t machine_commit(Machine *m, Py_ssize_t look, Py_ssize_t replayed, Py_ssize_t depth);
