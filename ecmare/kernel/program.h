/* A checked, immutable program for the backtracker. */
#ifndef ECMARE_PROGRAM_H
#define ECMARE_PROGRAM_H

#include "filter.h"
#include "opcodes.h"

/* opcodes.h says which fields each opcode uses. */
typedef struct {
    uint8_t opcode;
    bool flag;
    int32_t value, target, loop;
    const CharSet *set, *guard;
    int64_t min, max;
} Instruction;

typedef struct {
    PyObject_HEAD
    Instruction *code;
    CharSet *sets;
    CharMap *maps;
    Py_ssize_t length, set_count, map_count, register_count;
    int spare_iterations; /* Forced iterations that matter, beyond one for each character. */
    const CharSet *first; /* A guard for the whole program, or NULL. */
    bool longest;         /* Try every path and keep the longest match, not the first. */
    bool looks_behind;
    bool is_run; /* Whether it is one POSSESSIVE of at least one common character. */
    Filter filter;
} Program;

extern PyTypeObject ProgramType;

/* Return a dict of the opcodes' numbers by name. */
PyObject *opcode_numbers(void);

#endif
