/* Loading a program. Whatever passes these checks cannot make the backtracker leave its memory. */
#include "program.h"

#define AS_ENTRY(name, signature) {#name, signature},
static const struct {
    const char *name, *signature;
} OPCODES[] = {FOR_EACH_OPCODE(AS_ENTRY)};

/* An instruction's number must leave room in a memo key. */
enum { MOST_INSTRUCTIONS = 1 << 24, MOST_REGISTERS = 1 << 22 };
static const int64_t MOST_COUNT = (int64_t)1 << 62;

PyObject *opcode_numbers(void) {
    PyObject *numbers = PyDict_New();
    for (int i = 0; numbers && i < OPCODE_COUNT; i++) {
        PyObject *number = PyLong_FromLong(i);
        if (!number || PyDict_SetItemString(numbers, OPCODES[i].name, number) < 0)
            Py_CLEAR(numbers);
        Py_XDECREF(number);
    }
    return numbers;
}

static int check_jump_table(const Program *program, const CharMap *map, Py_ssize_t pc) {
    for (Py_ssize_t i = 0; i < map->count; i++)
        if (map->values[i] != -1 && (map->values[i] <= pc || map->values[i] >= program->length))
            return malformed("a switch must jump forwards, within the program");
    return 0;
}

static int load_operand(Program *program, Py_ssize_t pc, char letter, PyObject *fields, int index) {
    Instruction *in = &program->code[pc];
    int64_t n, low = strchr("SGLk", letter) ? -1 : strchr("Nz", letter) ? in->min : 0;
    int64_t end = letter == 'c'           ? EDGE
                  : letter == 'f'         ? 2
                  : letter == 'r'         ? program->register_count - 1
                  : letter == 'L'         ? pc
                  : strchr("az", letter)  ? program->register_count + 1
                  : strchr("jk", letter)  ? program->map_count
                  : strchr("tl", letter)  ? program->length
                  : strchr("sSG", letter) ? program->set_count
                                          : MOST_COUNT;
    if (read_integer(fields, index, low, end - 1, &n) < 0)
        return -1;
    if (letter == 'f')
        in->flag = n;
    else if (strchr("crj", letter))
        in->value = (int32_t)n;
    else if (strchr("tk", letter))
        in->target = (int32_t)n;
    else if (strchr("lL", letter))
        in->loop = (int32_t)n;
    else if (strchr("sSG", letter))
        *(letter == 'G' ? &in->guard : &in->set) = n < 0 ? NULL : &program->sets[n];
    else
        *(strchr("na", letter) ? &in->min : &in->max) = n;
    return letter == 'j' ? check_jump_table(program, &program->maps[n], pc) : 0;
}

static int load_code(Program *program, PyObject *code) {
    for (Py_ssize_t pc = 0; pc < program->length; pc++) {
        PyObject *fields = PySequence_Fast_GET_ITEM(code, pc);
        int64_t opcode;
        if (read_integer(fields, 0, 0, OPCODE_COUNT - 1, &opcode) < 0)
            return -1;
        program->code[pc].opcode = (uint8_t)opcode;
        program->code[pc].loop = -1;
        const char *signature = OPCODES[opcode].signature;
        if ((size_t)count_items(fields) != 1 + strlen(signature))
            return malformed("wrong number of operands");
        for (int i = 0; signature[i]; i++)
            if (load_operand(program, pc, signature[i], fields, 1 + i) < 0)
                return -1;
    }
    for (const Instruction *in = program->code; in < program->code + program->length; in++) {
        if (in->loop >= 0 && program->code[in->loop].opcode != OP_LOOP)
            return malformed("a loop operand is not a LOOP");
        if (in->opcode == OP_LOOK && (in->max - in->min) % 2)
            return malformed("a lookaround holds half a group");
    }
    if (program->length == 0 || program->code[program->length - 1].opcode != OP_MATCH)
        return malformed("a program must end in MATCH");
    return 0;
}

static int load_tables(Program *program, PyObject *sets, PyObject *maps) {
    for (Py_ssize_t i = 0; i < program->set_count; i++)
        if (charset_load(&program->sets[i], PySequence_Fast_GET_ITEM(sets, i)) < 0)
            return -1;
    for (Py_ssize_t i = 0; i < program->map_count; i++) {
        PyObject *pair = PySequence_Fast_GET_ITEM(maps, i);
        if (count_items(pair) != 2)
            return malformed("a map is its starts and its values");
        PyObject **halves = PySequence_Fast_ITEMS(pair);
        if (charmap_load(&program->maps[i], halves[0], halves[1], 256) < 0)
            return -1;
    }
    return 0;
}

static void program_dealloc(PyObject *self) {
    Program *program = (Program *)self;
    for (Py_ssize_t i = 0; program->sets && i < program->set_count; i++)
        charset_free(&program->sets[i]);
    for (Py_ssize_t i = 0; program->maps && i < program->map_count; i++)
        charmap_free(&program->maps[i]);
    PyMem_Free(program->code);
    PyMem_Free(program->sets);
    PyMem_Free(program->maps);
    Py_TYPE(self)->tp_free(self);
}

static int load(Program *program, PyObject *args, PyObject *kwargs) {
    static char *keywords[] = {"code",    "sets",         "maps",   "registers",        "first",
                               "longest", "looks_behind", "filter", "spare_iterations", NULL};
    PyObject *code, *sets, *maps, *filter = Py_None;
    Py_ssize_t first = -1;
    int longest = 0, looks_behind = 0;
    if (!PyArg_ParseTupleAndKeywords(args, kwargs, "OOOn|$nppOi", keywords, &code, &sets, &maps,
                                     &program->register_count, &first, &longest, &looks_behind,
                                     &filter, &program->spare_iterations) ||
        (program->length = count_items(code)) < 0 || (program->set_count = count_items(sets)) < 0 ||
        (program->map_count = count_items(maps)) < 0)
        return -1;
    if (program->length > MOST_INSTRUCTIONS || (size_t)program->register_count > MOST_REGISTERS ||
        first >= program->set_count || (unsigned)program->spare_iterations > 255)
        return malformed("a size is out of range");
    program->code = PyMem_Calloc(program->length, sizeof(Instruction));
    program->sets = PyMem_Calloc(program->set_count, sizeof(CharSet));
    program->maps = PyMem_Calloc(program->map_count, sizeof(CharMap));
    if (!program->code || !program->sets || !program->maps) {
        PyErr_NoMemory();
        return -1;
    }
    program->first = first < 0 ? NULL : &program->sets[first];
    program->longest = longest;
    program->looks_behind = looks_behind;
    if (load_tables(program, sets, maps) < 0 || load_code(program, code) < 0)
        return -1;
    const Instruction *first_step = program->code;
    program->is_run = program->length == 2 && first_step->opcode == OP_POSSESSIVE &&
                      first_step->min == 1 && filter == Py_None;
    return filter == Py_None
               ? 0
               : filter_load(&program->filter, filter, program->sets, program->set_count);
}

static PyObject *program_new(PyTypeObject *type, PyObject *args, PyObject *kwargs) {
    PyObject *self = type->tp_alloc(type, 0);
    if (self && load((Program *)self, args, kwargs) < 0)
        Py_CLEAR(self);
    return self;
}

PyTypeObject ProgramType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "ecmare.kernel.native.Program",
    .tp_basicsize = sizeof(Program),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = program_new,
    .tp_dealloc = program_dealloc,
};
