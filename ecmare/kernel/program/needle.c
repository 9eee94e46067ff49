#include "needle.h"

enum { LONGEST_NEEDLE = 16, LONGEST_TEXT = 4096 };

/* Small letters and spaces are most of a text, so the needle is sought by some other character. */
static bool is_common(int32_t c) {
    return c == ' ' || (c >= 'a' && c <= 'z');
}

void program_find_needle(Program *program) {
    const Instruction *code = program->code;
    Needle best = {0}, run = {0};
    int32_t skipped_until = 0; /* Some path jumps over each instruction before this. */
    for (int32_t pc = 0; pc < program->length && code[pc].opcode != OP_SWITCH; pc++) {
        const Instruction *in = &code[pc];
        if (in->opcode == OP_JUMP || in->opcode == OP_SPLIT || in->opcode == OP_IF_SET ||
            in->opcode == OP_LOOK || in->opcode == OP_LOOP)
            skipped_until = Py_MAX(skipped_until, in->target);
        if (in->opcode != OP_CHAR || pc < skipped_until) {
            run.length = 0;
        } else if (run.length < LONGEST_NEEDLE) {
            if (run.length == 0)
                run = (Needle){.pc = pc};
            if (is_common(code[run.pc + run.pivot].value) && !is_common(in->value))
                run.pivot = run.length;
            if (++run.length > best.length)
                best = run;
        }
    }
    program->needle = best;
}

bool lacks_needle(const Program *program, Text text, Py_ssize_t start) {
    Needle needle = program->needle;
    if (!needle.length || text.width > 1 || text.length - start > LONGEST_TEXT)
        return false;
    const Instruction *wanted = program->code + needle.pc;
    const Py_UCS1 *data = text.data;
    for (Py_ssize_t last = text.length - needle.length; start <= last; start++) {
        const Py_UCS1 *found =
            memchr(data + start + needle.pivot, wanted[needle.pivot].value, last - start + 1);
        if (!found)
            break;
        start = found - data - needle.pivot;
        int i = 0;
        while (i < needle.length && data[start + i] == wanted[i].value)
            i++;
        if (i == needle.length)
            return false;
    }
    return true;
}
