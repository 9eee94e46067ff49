#include "first.h"

typedef struct {
    int32_t *pending;
    Py_ssize_t count;
    bool *seen;
} Walk;

static void visit(Walk *walk, Py_ssize_t pc) {
    if (!walk->seen[pc])
        walk->pending[walk->count++] = (int32_t)pc;
    walk->seen[pc] = true;
}

/* Add what one instruction consumes, and visit those that it can reach without consuming.
 * Return false if a match may begin with anything. */
static bool follow(const Program *program, Walk *walk, int32_t pc, Latin1Bits *openers) {
    const Instruction *in = &program->code[pc];
    switch ((Opcode)in->opcode) {
    case OP_CHAR:
        if (in->value <= 0xFF)
            bits_add(openers, (Py_UCS4)in->value);
        return true;
    case OP_SET:
    case OP_GREEDY:
    case OP_POSSESSIVE:
    case OP_LAZY:
        for (int i = 0; i < 4; i++)
            openers->words[i] |= in->set->bits.words[i];
        if (in->opcode != OP_SET && in->min == 0)
            visit(walk, pc + 1);
        return true;
    case OP_JUMP:
    case OP_LOOK:
        visit(walk, in->target);
        return true;
    case OP_LOOP_NEXT:
        visit(walk, program->code[in->loop].target);
        return true;
    case OP_SPLIT:
    case OP_IF_SET:
    case OP_LOOP:
        if (in->opcode != OP_LOOP || in->min == 0)
            visit(walk, in->target);
        visit(walk, pc + 1);
        return true;
    case OP_PEEK_AHEAD:
    case OP_PEEK_BEHIND:
    case OP_BOUNDARY:
    case OP_LAST_LINE_END:
    case OP_SAVE:
    case OP_NOTE:
    case OP_CLEAR:
    case OP_LOOP_ENTER:
    case OP_LOOP_BODY:
    case OP_PART_END:
        visit(walk, pc + 1);
        return true;
    default:
        return false;
    }
}

int program_find_openers(Program *program) {
    if (program->first) {
        program->openers = program->first->bits;
        return 0;
    }
    Walk walk = {PyMem_New(int32_t, program->length), 0, PyMem_Calloc(program->length, 1)};
    bool ok = walk.pending && walk.seen, known = ok;
    if (ok)
        visit(&walk, 0);
    while (known && walk.count)
        known = follow(program, &walk, walk.pending[--walk.count], &program->openers);
    if (!known)
        memset(&program->openers, 0xFF, sizeof program->openers);
    PyMem_Free(walk.pending);
    PyMem_Free(walk.seen);
    return ok ? 0 : no_memory();
}
