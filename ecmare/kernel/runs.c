/* The shortcut for a program that is one run of a set. */
#include "vm.h"

enum { NEARBY = 64 };

SPECIALIZED bool nearby_run(Machine *m, const Instruction *in, Py_ssize_t from, int width) {
    const void *data = m->text.data;
    Py_ssize_t start = from, stop = Py_MIN(m->text.length, from + NEARBY);
    while (start < stop && !charset_has(in->set, read_char(data, width, start)))
        start++;
    Py_ssize_t end = start + 1;
    while (end < stop && charset_has(in->set, read_char(data, width, end)))
        end++;
    if (end >= stop || end - start > in->max)
        return false;
    m->registers[0] = start;
    m->registers[1] = end;
    m->meter.steps += end - from;
    return true;
}

bool vm_nearby_run(Machine *m, Py_ssize_t start) {
    const Instruction *in = m->program->code;
    return m->text.width == 1   ? nearby_run(m, in, start, 1)
           : m->text.width == 2 ? nearby_run(m, in, start, 2)
                                : nearby_run(m, in, start, 4);
}
