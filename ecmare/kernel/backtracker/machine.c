#include "machine.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

/* An instruction's memo states: plain (0), at the start of a match, and inside its repeat. One is
 * added to either of the first two while the enclosing iteration is empty. If several are, the
 * state is the last, refined by their number. */
enum { AT_START = 2, INSIDE_REPEAT = 4, SEVERAL_EMPTY = 5, STATES_PER_INSTRUCTION = 6 };

int machine_load(Machine *m, Program *program) {
    Py_ssize_t count = Py_MAX(m->slot_count, program ? program->register_count : 0);
    Py_ssize_t room = count + (program && program->choice != CHOOSE_FIRST ? m->slot_count : 0);
    Py_ssize_t *registers = m->inline_registers;
    if (RARELY(m->text.width > 1) && program && !program->is_widened && program_widen(program) < 0)
        return meter_out_of_memory(m->meter, false);
    if (room > INLINE_REGISTERS && !(registers = PyMem_RawMalloc(room * sizeof(Py_ssize_t))))
        return meter_out_of_memory(m->meter, false);
    if (m->registers != m->inline_registers)
        PyMem_RawFree(m->registers);
    m->registers = registers;
    m->best_slots = registers + count;
    for (Py_ssize_t i = m->slot_count; i < count; i++)
        registers[i] = 0;
    machine_drop_memo(m);
    Py_XSETREF(m->program, (Program *)Py_XNewRef(program));
    return 0;
}

void machine_drop_memo(Machine *m) {
    if (RARELY(m->memo))
        memo_free(m->memo);
    m->memo = NULL;
}

void machine_shrink(Machine *m) {
    if (m->stack != m->inline_stack) {
        PyMem_RawFree(m->stack);
        m->meter->bytes -= m->capacity * sizeof(Frame);
        m->stack = m->inline_stack;
        m->capacity = INLINE_FRAMES;
    }
}

void machine_free(Machine *m) {
    machine_shrink(m);
    machine_drop_memo(m);
    if (m->registers != m->inline_registers)
        PyMem_RawFree(m->registers);
    Py_XDECREF(m->program);
}

/* On a deep stack, faulting in small pages one by one costs more than the matching does. */
static void prefer_large_pages(void *memory, size_t size) {
#ifdef MADV_HUGEPAGE
    /* The range is widened to whole pages, since splitting the mapping would make realloc copy. */
    uintptr_t start = (uintptr_t)memory & ~(uintptr_t)4095;
    if (size >= 4 << 20)
        madvise((void *)start, (uintptr_t)memory + size - start, MADV_HUGEPAGE);
#else
    (void)memory, (void)size;
#endif
}

int machine_grow(Machine *m) {
    bool on_heap = m->stack != m->inline_stack;
    size_t others = m->meter->bytes - (on_heap ? m->capacity * sizeof(Frame) : 0);
    /* A deep stack grows by a quarter, so that memory stays close to what the text calls for. */
    size_t wanted = m->capacity + (m->capacity < CHUNK ? m->capacity : m->capacity / 4);
    size_t capacity = Py_MIN(wanted, (WORKING_MEMORY - others) / sizeof(Frame));
    if (capacity < (size_t)m->capacity + INLINE_FRAMES)
        return meter_out_of_memory(m->meter, true);
    Frame *stack = PyMem_RawRealloc(on_heap ? m->stack : NULL, capacity * sizeof(Frame));
    if (!stack)
        return meter_out_of_memory(m->meter, false);
    prefer_large_pages(stack, capacity * sizeof(Frame));
    m->stack = on_heap ? stack : memcpy(stack, m->inline_stack, sizeof m->inline_stack);
    m->capacity = (Py_ssize_t)capacity;
    m->meter->bytes = others + capacity * sizeof(Frame);
    return 0;
}

/* Return the span of whichever of `groups` has matched, or NULL. `*tried` counts the work. */
static const Py_ssize_t *captured(const Machine *m, const CharSet *groups, int64_t *tried) {
    for (Py_ssize_t i = 0; i < bound_count(groups); i += 2) {
        Py_ssize_t stop = Py_MIN(2 * (Py_ssize_t)groups->bounds[i + 1], m->slot_count);
        for (Py_ssize_t slot = 2 * groups->bounds[i]; slot < stop; slot += 2, ++*tried) {
            const Py_ssize_t *span = m->registers + slot;
            if (is_set(span) && span[1] <= m->text.length)
                return span;
        }
    }
    return NULL;
}

Result machine_backreference(Machine *m, const Instruction *in, Py_ssize_t *pos) {
    Text text = m->text;
    int64_t tried = 0;
    const Py_ssize_t *span = captured(m, in->set, &tried);
    if (meter_spend(m->meter, tried) < 0)
        return FAILED;
    if (!span)
        return in->min ? NOT_FOUND : FOUND;
    Py_ssize_t start = span[0], length = span[1] - start, at = in->flag ? *pos - length : *pos;
    m->reached_floor |= at <= m->floor + 1;
    m->furthest = Py_MAX(m->furthest, Py_MIN(at + length, text.length));
    if (at < m->floor || length > text.length - at)
        return NOT_FOUND;
    const CharMap *shifts = in->cases ? &in->cases->shifts : NULL;
    for (Py_ssize_t i = 0; i < length; i++) {
        Py_UCS4 a = read_char(text.data, text.width, start + i);
        Py_UCS4 b = read_char(text.data, text.width, at + i);
        if (a != b && (!shifts || a + charmap_get(shifts, a) != b + charmap_get(shifts, b)))
            return NOT_FOUND;
        if (RARELY(++m->meter->steps % CHUNK == 0) && meter_poll(m->meter) < 0)
            return FAILED;
    }
    *pos = in->flag ? at : at + length;
    return FOUND;
}

/* Count the optional iterations round an instruction that are still empty. Once one has consumed,
 * so have the outer ones. If one may not end empty, it must consume first, so those do not matter.
 */
static int32_t empty_iterations(const Machine *m, const Instruction *in, Py_ssize_t pos) {
    const Instruction *code = m->program->code;
    int32_t count = 0;
    for (int32_t loop = in->loop; loop >= 0; loop = code[loop].loop) {
        const Py_ssize_t *pair = &m->registers[code[loop].value];
        if (pair[0] < 0)
            continue;
        count += pair[1] == pos;
        if (pair[1] != pos || !takes_empty(&code[loop]))
            break;
    }
    return count;
}

static int32_t refined_by_groups(Machine *m, int32_t state, int32_t pc, Py_ssize_t pos) {
    const Program *program = m->program;
    m->meter->steps += program->dependency_count;
    for (Py_ssize_t i = 0; i < program->dependency_count && state >= 0; i++) {
        Dependency group = program->dependencies[i];
        const Py_ssize_t *span = &m->registers[group.slot];
        if (pc > group.last || (span[0] == UNSET && span[1] == UNSET))
            continue;
        /* A group that opens again just where it ended stays set. */
        Py_ssize_t detail = group.by_span ? span[0] : is_set(span) * (1 + (span[1] == pos));
        if ((state = memo_refine(m->memo, state, (uint64_t)i)) >= 0)
            state = memo_refine(m->memo, state, (uint64_t)detail);
        if (group.by_span && state >= 0)
            state = memo_refine(m->memo, state, (uint64_t)span[1]);
    }
    return state;
}

static int32_t innermost_loop(const Instruction *code, const Instruction *in) {
    return in->opcode == OP_LOOP ? (int32_t)(in - code) : in->loop;
}

bool is_in_stretched_loop(const Machine *m, const Instruction *in) {
    const Instruction *code = m->program->code;
    for (int32_t loop = innermost_loop(code, in); loop >= 0; loop = code[loop].loop)
        if (is_stretched(m, &code[loop]))
            return true;
    return false;
}

/* What happens from an instruction depends on the count of each loop round it, on which of their
 * iterations are still empty, and on the groups that a reference or a conditional has yet to read.
 *
 * A search for the longest match also marks the states that lead to its match as failed, and the
 * next search begins among them. So the states at a start are set apart. */
int32_t machine_state(Machine *m, const Instruction *in, Py_ssize_t pos, bool at_start) {
    const Instruction *code = m->program->code;
    int32_t pc = (int32_t)(in - code), empty = pos < 0 ? 0 : empty_iterations(m, in, pos);
    int32_t variant = pos < 0     ? INSIDE_REPEAT
                      : empty > 1 ? SEVERAL_EMPTY
                                  : at_start * AT_START + empty;
    int32_t state = STATES_PER_INSTRUCTION * pc + variant;
    if (empty > 1)
        state = memo_refine(m->memo, state, (uint64_t)empty);
    for (int32_t loop = innermost_loop(code, in); loop >= 0 && state >= 0; loop = code[loop].loop) {
        Py_ssize_t count = m->registers[code[loop].value];
        bool has_maximum = code[loop].max <= m->text.length && !is_stretched(m, &code[loop]);
        if (code[loop].min > 0 || has_maximum)
            state = memo_refine(m->memo, state, (uint64_t)(has_maximum ? count : Py_MIN(count, 0)));
        m->meter->steps++;
    }
    return refined_by_groups(m, state, pc, pos);
}

int machine_start_memo(Machine *m) {
    int32_t given_states = STATES_PER_INSTRUCTION * (int32_t)m->program->length;
    return (m->memo = memo_new(given_states, m->program->register_count, m->meter)) ? 0 : -1;
}

Result machine_memo_run(Machine *m, const Instruction *in, int32_t state, Py_ssize_t *pos,
                        Py_ssize_t end, Verdict *verdict) {
    Text text = m->text;
    *verdict = UNKNOWN;
    while (*pos < end && charset_has(in->set, read_char(text.data, text.width, *pos)) &&
           (*verdict = memo_get(m->memo, state, *pos + 1)) == UNKNOWN) {
        ++*pos;
        if (RARELY(++m->meter->steps % CHUNK == 0) && meter_poll(m->meter) < 0)
            return FAILED;
    }
    return FOUND;
}

/* The stop that consumes nothing belongs to the instruction's own state, and not to the repeat's.
 */
static Py_ssize_t earliest_stop(const Machine *m, const Frame *frame) {
    return frame[-1].value + (m->program->code[frame->index].min == 0);
}

int machine_fail_stops(Machine *m, const Frame *frame, Py_ssize_t first) {
    return memo_set(m->memo, frame[-1].index, Py_MAX(first, earliest_stop(m, frame)), frame->value,
                    FAILS);
}

static bool holds_state(const Frame *frame) {
    bool is_repeat = frame->kind == FRAME_GREEDY || frame->kind == FRAME_LAZY;
    return is_repeat ? frame[-1].index >= 0 : frame->kind == FRAME_MEMO;
}

/* Record that each state from `bottom` up succeeds, with the writes above it as its outcome. Only a
 * `look` that is not negated keeps any: those to its groups, and to an atomic group's end. */
static int succeed_from(Machine *m, const Instruction *look, Py_ssize_t bottom, Py_ssize_t replayed,
                        Py_ssize_t depth) {
    Memo *memo = m->memo;
    int32_t outcome = m->outcome;
    while (bottom < depth && !holds_state(&m->stack[bottom]))
        bottom++;
    memo->walk++;
    for (Py_ssize_t i = depth - 1; i >= bottom; i--) {
        const Frame *frame = &m->stack[i];
        int32_t index = frame->index;
        int status = 0;
        if (frame->kind == FRAME_UNDO && look && !look->flag &&
            (index < m->slot_count || index == look->value) && memo->met_in[index] != memo->walk) {
            memo->met_in[index] = memo->walk;
            if (i < replayed)
                status = outcome = memo_add_write(memo, outcome, index, m->registers[index]);
        } else if (frame->kind == FRAME_MEMO) {
            status = memo_succeed(memo, index, frame->value, frame->value, outcome);
        } else if (holds_state(frame)) {
            status =
                memo_succeed(memo, frame[-1].index, earliest_stop(m, frame), frame->value, outcome);
        }
        if (status < 0 || (RARELY(i % CHUNK == CHUNK - 1) && meter_poll(m->meter) < 0))
            return -1;
    }
    return 0;
}

int machine_remember_success(Machine *m, Py_ssize_t depth) {
    return m->memo ? succeed_from(m, NULL, 0, depth, depth) : 0;
}

Py_ssize_t machine_commit(Machine *m, Py_ssize_t look, Py_ssize_t replayed, Py_ssize_t depth) {
    const Instruction *in = &m->program->code[m->stack[look].index];
    if (RARELY(m->memo) && succeed_from(m, in, look + 1, replayed, depth) < 0)
        return -1;
    Py_ssize_t kept = look - 1;
    for (Py_ssize_t i = depth - 1; in->flag && i > look; i--)
        if (m->stack[i].kind == FRAME_UNDO)
            m->registers[m->stack[i].index] = m->stack[i].value;
    for (Py_ssize_t i = look + 1; !in->flag && i < depth; i++)
        if (m->stack[i].kind == FRAME_UNDO)
            m->stack[kept++] = m->stack[i];
    return kept;
}
