/* Loading a program. Whatever passes these checks cannot make the backtracker leave its memory. */
#include "first.h"
#include "needle.h"

#define AS_ENTRY(name, signature) {#name, signature},
static const struct {
    const char *name, *signature;
} OPCODES[] = {FOR_EACH_OPCODE(AS_ENTRY)};

/* An instruction's number must leave room in a memo key. */
enum { MOST_INSTRUCTIONS = 1 << 27, MOST_REGISTERS = 1 << 26 };
/* With more maps than this, as in a trie, each gets a table of at most 128 characters. */
enum { FEW_MAPS = 256 };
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

bool has_set(const Instruction *in) {
    return OPCODES[in->opcode].signature[0] == 's';
}

static int check_jump_table(const Program *program, const CharMap *map, Py_ssize_t pc) {
    for (Py_ssize_t i = 0; i < map->count; i++)
        if (map->values[i] != -1 && (map->values[i] <= pc || map->values[i] >= program->length))
            return malformed("a switch must jump forwards, within the program");
    return 0;
}

static int64_t lowest_operand(const Instruction *in, char letter) {
    switch (letter) {
    case 'L':
        return -1;
    case 'N':
    case 'z':
        return in->min;
    default:
        return 0;
    }
}

static int64_t operand_limit(const Program *program, Py_ssize_t pc, char letter) {
    switch (letter) {
    case 'c':
        return EDGE;
    case 'e':
    case 'f':
        return 2;
    case 'r':
        return program->register_count - 1;
    case 'L':
        return pc;
    case 'a':
    case 'z':
        return program->register_count + 1;
    case 'j':
        return program->map_count;
    case 't':
    case 'l':
        return program->length;
    default:
        return MOST_COUNT;
    }
}

/* A guard only saves time, so a huge program can do without those that it has no index for. */
static int load_guard(Program *program, Instruction *in, PyObject *fields, int index) {
    const CharSet *set;
    if (read_charset(fields, index, true, &set) < 0)
        return -1;
    if (set && !program->guards)
        program->guards = PyMem_New(const CharSet *, 1 + Py_MIN(program->length, UINT16_MAX));
    if (set && program->guards && program->guard_count < UINT16_MAX)
        program->guards[in->guard = (uint16_t)++program->guard_count] = set;
    else
        charset_release(set);
    return 0;
}

static int load_operand(Program *program, Py_ssize_t pc, char letter, PyObject *fields, int index) {
    Instruction *in = &program->code[pc];
    if (letter == 's')
        return read_charset(fields, index, false, &in->set);
    if (letter == 'S' || letter == 'T')
        return read_charset(fields, index, true,
                            letter == 'S' ? &in->first_guard : &in->second_guard);
    if (letter == 'G')
        return load_guard(program, in, fields, index);
    if (letter == 'k')
        return read_cases(fields, index, &in->cases);
    int64_t n, limit = operand_limit(program, pc, letter);
    if (read_integer(fields, index, lowest_operand(in, letter), limit - 1, &n) < 0)
        return -1;
    if (letter == 'c' || letter == 'r' || letter == 'j')
        in->value = (int32_t)n;
    else if (letter == 'f' || letter == 'e')
        *(letter == 'f' ? &in->flag : &in->elastic) = n;
    else if (letter == 't')
        in->target = (int32_t)n;
    else if (letter == 'l' || letter == 'L')
        in->loop = (int32_t)n;
    else
        *(letter == 'n' || letter == 'a' ? &in->min : &in->max) = n;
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
        const Instruction *in = &program->code[pc];
        if (opcode == OP_LOOP && in->elastic)
            program->widest_elastic = Py_MAX(program->widest_elastic, in->max - in->min);
    }
    if (program->length == 0 || program->code[program->length - 1].opcode != OP_MATCH)
        return malformed("a program must end in MATCH");
    for (const Instruction *in = program->code; in < program->code + program->length; in++)
        if (in->loop >= 0 && program->code[in->loop].opcode != OP_LOOP)
            return malformed("a loop operand is not a LOOP");
    return 0;
}

static int load_maps(Program *program, PyObject *maps) {
    for (Py_ssize_t i = 0; i < program->map_count; i++) {
        PyObject *pair = PySequence_Fast_GET_ITEM(maps, i);
        if (count_items(pair) != 2)
            return malformed("a map is its starts and its values");
        PyObject **halves = PySequence_Fast_ITEMS(pair);
        CharMap *map = &program->maps[i];
        if (charmap_load(map, halves[0], halves[1]) < 0)
            return -1;
        uint32_t start = 0, end = 0x100;
        if (program->map_count > FEW_MAPS && map->count > 1) {
            start = map->starts[1];
            end = Py_MIN(map->starts[map->count - 1] + 1, start + 0x80);
        }
        if (!charmap_tabulate(map, start, end))
            return no_memory();
    }
    return 0;
}

static int load_part(Program *program, Py_ssize_t index, PyObject *fields) {
    int64_t kind, group, entry, exit, next, length, rest_length, last = program->length - 2;
    if (read_integer(fields, 0, PART_OPAQUE, PART_REPEAT, &kind) < 0 ||
        read_integer(fields, 1, 0, INT32_MAX / 2, &group) < 0 ||
        read_integer(fields, 2, 0, last, &entry) < 0 ||
        read_integer(fields, 3, entry, last, &exit) < 0 ||
        read_integer(fields, 4, index + 1 + (kind != PART_OPAQUE), program->part_count, &next) <
            0 ||
        read_integer(fields, 5, -1, MOST_COUNT, &length) < 0 ||
        read_integer(fields, 6, -1, MOST_COUNT, &rest_length) < 0)
        return -1;
    if (kind == PART_REPEAT && program->code[entry + 1].opcode != OP_LOOP)
        return malformed("a repeat has no LOOP");
    program->parts[index] = (Part){(int32_t)kind, (int32_t)group, (int32_t)entry, (int32_t)exit,
                                   (int32_t)next, length,         rest_length};
    return 0;
}

static int load_dependency(Program *program, Py_ssize_t index, PyObject *fields) {
    int64_t slot, last, by_span;
    if (read_integer(fields, 0, 0, program->register_count - 2, &slot) < 0 ||
        read_integer(fields, 1, 0, program->length, &last) < 0 ||
        read_integer(fields, 2, 0, 1, &by_span) < 0)
        return -1;
    program->dependencies[index] = (Dependency){(int32_t)slot, (int32_t)last, by_span};
    program->refers |= by_span;
    return 0;
}

/* Call `visit` on each set that the instructions hold, or NULL. Return -1 if any call does. */
static int visit_sets(const Program *program, int (*visit)(const CharSet *)) {
    int status = visit(program->first);
    for (int32_t i = 1; i <= program->guard_count; i++)
        status |= visit(program->guards[i]);
    for (int32_t pc = 0; program->code && pc < program->length; pc++) {
        const Instruction *in = &program->code[pc];
        if (has_set(in))
            status |= visit(in->set);
        else if (in->opcode == OP_SPLIT)
            status |= visit(in->first_guard) | visit(in->second_guard);
    }
    return status;
}

static int release(const CharSet *set) {
    charset_release(set);
    return 0;
}

int program_widen(Program *program) {
    if (program->is_widened)
        return 0;
    int status = visit_sets(program, charset_widen) | filter_widen(program->filter) |
                 filter_widen(program->in_place_filter);
    program->is_widened = status == 0;
    return status;
}

static void program_dealloc(PyObject *self) {
    Program *program = (Program *)self;
    for (Py_ssize_t pc = 0; program->code && pc < program->length; pc++)
        if (program->code[pc].opcode == OP_BACKREFERENCE)
            Py_XDECREF((PyObject *)program->code[pc].cases);
    visit_sets(program, release);
    for (Py_ssize_t i = 0; program->maps && i < program->map_count; i++)
        charmap_free(&program->maps[i]);
    PyMem_Free(program->code);
    PyMem_Free(program->guards);
    PyMem_Free(program->maps);
    PyMem_Free(program->parts);
    PyMem_Free(program->dependencies);
    filter_free(program->filter);
    filter_free(program->in_place_filter);
    free_instance(self);
}

/* Return zeroed room for some items. Most programs have none of most kinds, and get NULL. */
static void *room_for(Py_ssize_t count, size_t item_size, bool *ok) {
    void *items = count ? PyMem_Calloc(count, item_size) : NULL;
    *ok &= items || !count;
    return items;
}

static int read_count(PyObject *items, int32_t *count) {
    Py_ssize_t size = count_items(items);
    if (size < 0 || size > MOST_INSTRUCTIONS)
        return size < 0 ? -1 : malformed("a size is out of range");
    *count = (int32_t)size;
    return 0;
}

static int load(Program *program, PyObject *args) {
    enum { FIRST = 5 }; /* The index of that argument. */
    PyObject *code, *maps, *parts, *dependencies, *first, *filter, *in_place_filter;
    int choice, looks_behind, in_place, vectors;
    if (!PyArg_ParseTuple(args, "OOOOiOipiOOip", &code, &maps, &parts, &dependencies,
                          &program->register_count, &first, &choice, &looks_behind, &in_place,
                          &filter, &in_place_filter, &program->spare_iterations, &vectors) ||
        read_count(code, &program->length) < 0 || read_count(maps, &program->map_count) < 0 ||
        read_count(parts, &program->part_count) < 0 ||
        read_count(dependencies, &program->dependency_count) < 0)
        return -1;
    if ((uint32_t)program->register_count > MOST_REGISTERS ||
        program->part_count > program->length || (unsigned)choice > CHOOSE_LONGEST_SPAN ||
        (unsigned)in_place > IN_PLACE_ALWAYS || program->spare_iterations < 0)
        return malformed("a size is out of range");
    bool ok = true;
    program->code = room_for(program->length, sizeof(Instruction), &ok);
    program->maps = room_for(program->map_count, sizeof(CharMap), &ok);
    program->parts = room_for(program->part_count, sizeof(Part), &ok);
    program->dependencies = room_for(program->dependency_count, sizeof(Dependency), &ok);
    if (!ok)
        return no_memory();
    program->choice = choice;
    program->looks_behind = looks_behind;
    program->in_place = in_place;
    if (load_maps(program, maps) < 0 || load_code(program, code) < 0 ||
        read_charset(args, FIRST, true, &program->first) < 0 || program_find_openers(program) < 0)
        return -1;
    for (Py_ssize_t i = 0; i < program->part_count; i++)
        if (load_part(program, i, PySequence_Fast_GET_ITEM(parts, i)) < 0)
            return -1;
    for (Py_ssize_t i = 0; i < program->dependency_count; i++)
        if (load_dependency(program, i, PySequence_Fast_GET_ITEM(dependencies, i)) < 0)
            return -1;
    program_find_needle(program);
    const Instruction *first_step = program->code;
    program->is_run = program->length == 2 && first_step->opcode == OP_POSSESSIVE &&
                      first_step->min == 1 && filter == Py_None;
    return filter_load(&program->filter, filter, vectors) < 0
               ? -1
               : filter_load(&program->in_place_filter, in_place_filter, vectors);
}

static PyObject *program_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(kwargs)) {
    PyObject *self = type->tp_alloc(type, 0);
    if (self && load((Program *)self, args) < 0)
        Py_CLEAR(self);
    return self;
}

static PyType_Slot type_slots[] = {{Py_tp_new, program_new}, {Py_tp_dealloc, program_dealloc}, {0}};

PyType_Spec program_spec = {
    .name = "ecmare.kernel.native.Program",
    .basicsize = sizeof(Program),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = type_slots,
};
