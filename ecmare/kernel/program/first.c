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
static bool follow(const Program *program, Walk *walk, int32_t pc, bool *latin1) {
    const Instruction *in = &program->code[pc];
    switch ((Opcode)in->opcode) {
    case OP_CHAR:
        if (in->value <= 0xFF)
            latin1[in->value] = true;
        return true;
    case OP_SET:
    case OP_GREEDY:
    case OP_POSSESSIVE:
    case OP_LAZY:
        for (int c = 0; c <= 0xFF; c++)
            latin1[c] |= in->set->latin1[c];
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
        if (in->min == 0)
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

int program_guess_first(Program *program) {
    CharSet *first = &program->own_first;
    Walk walk = {PyMem_New(int32_t, program->length), 0, PyMem_Calloc(program->length, 1)};
    first->bounds = PyMem_RawMalloc(2 * sizeof(uint32_t));
    bool ok = walk.pending && walk.seen && first->bounds, known = ok;
    if (ok) {
        first->bounds[0] = 0x100; /* Every wider character is let through. */
        first->bounds[1] = EDGE;
        first->count = 2;
        visit(&walk, 0);
    }
    while (known && walk.count)
        known = follow(program, &walk, walk.pending[--walk.count], first->latin1);
    program->first = known ? first : NULL;
    PyMem_Free(walk.pending);
    PyMem_Free(walk.seen);
    return ok ? 0 : no_memory();
}
