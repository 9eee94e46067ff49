/* The sets' bounds cut the characters into intervals. All begin in one class, and each set then
 * moves the intervals that it holds out of their classes, into new ones. */
#include "alphabet.h"

enum { MOST_MOVES = 1 << 22, PAGE = 4096, WORDS = (EDGE + PAGE) / 64 };

typedef struct {
    int32_t mover; /* The last set that split this class. */
    int32_t heir;  /* The class that it split off. */
} Class;

typedef struct {
    const CharMap *intervals;
    int32_t *class_of; /* For each interval. */
    Class *classes;
    size_t class_count, capacity;
    int32_t set_count;
    int64_t moves;
} Partition;

typedef struct {
    const CharSet *set;
    bool behind; /* Whether it is tried on the character before a position. */
} TestedSet;

/* What the instructions test. A guard is left out: it rules out only paths that would fail anyway,
 * so what it says of one member of a class holds for them all. */
typedef struct {
    TestedSet *sets;
    Py_ssize_t set_count;
    uint64_t *chars;                 /* A bit for each character that a CHAR names. */
    uint64_t *cuts;                  /* A bit for each character at which an interval starts. */
    bool cut_pages[EDGE / PAGE + 1]; /* Pages with a cut. The others are never touched. */
    bool last_line_end;              /* Whether the program has a LAST_LINE_END. */
} Tests;

static void cut_at(Tests *tests, uint32_t c) {
    tests->cuts[c / 64] |= (uint64_t)1 << c % 64;
    tests->cut_pages[c / PAGE] = true;
}

static int by_address(const void *a, const void *b) {
    uintptr_t first = (uintptr_t)((TestedSet *)a)->set, second = (uintptr_t)((TestedSet *)b)->set;
    return (first > second) - (first < second);
}

static void drop_repeated_sets(Tests *tests) {
    TestedSet *sets = tests->sets;
    Py_ssize_t kept = 0;
    qsort(sets, tests->set_count, sizeof *sets, by_address);
    for (Py_ssize_t i = 0; i < tests->set_count; i++)
        if (kept && sets[kept - 1].set == sets[i].set)
            sets[kept - 1].behind |= sets[i].behind;
        else
            sets[kept++] = sets[i];
    tests->set_count = kept;
}

static bool gather(const Program *program, Tests *tests) {
    tests->sets = PyMem_RawMalloc(program->length * sizeof(TestedSet));
    tests->chars = PyMem_RawCalloc(2 * WORDS, sizeof(uint64_t));
    if (!tests->sets || !tests->chars)
        return false;
    tests->cuts = tests->chars + WORDS;
    for (const Instruction *in = program->code; in < program->code + program->length; in++) {
        if (in->opcode == OP_CHAR) {
            tests->chars[in->value / 64] |= (uint64_t)1 << in->value % 64;
            cut_at(tests, in->value);
            cut_at(tests, in->value + 1);
        } else if (in->opcode == OP_LAST_LINE_END) {
            tests->last_line_end = true;
            cut_at(tests, EDGE);
        } else if (has_set(in)) {
            bool behind = in->opcode == OP_PEEK_BEHIND || in->opcode == OP_BOUNDARY;
            tests->sets[tests->set_count++] = (TestedSet){in->set, behind};
        }
    }
    drop_repeated_sets(tests);
    for (const TestedSet *each = tests->sets; each < tests->sets + tests->set_count; each++)
        for (Py_ssize_t k = 0; k < bound_count(each->set); k++)
            cut_at(tests, each->set->bounds[k]);
    cut_at(tests, 0);
    return true;
}

static bool cut_intervals(const Tests *tests, CharMap *intervals) {
    size_t capacity = 0;
    for (size_t word = 0; word < WORDS; word++) {
        if (!tests->cut_pages[word * 64 / PAGE] || !tests->cuts[word])
            continue;
        uint32_t *starts =
            with_room(intervals->starts, &capacity, intervals->count + 64, sizeof *starts);
        if (!starts)
            return false;
        intervals->starts = starts;
        for (uint32_t bit = 0; bit < 64; bit++)
            if (tests->cuts[word] >> bit & 1)
                starts[intervals->count++] = (uint32_t)word * 64 + bit;
    }
    return true;
}

static int32_t new_class(Partition *p) {
    Class *classes = with_room(p->classes, &p->capacity, p->class_count + 1, sizeof(Class));
    if (!classes)
        return -1;
    p->classes = classes;
    classes[p->class_count] = (Class){0, 0};
    return (int32_t)p->class_count++;
}

static bool split_by(Partition *p, const uint32_t *bounds, Py_ssize_t count) {
    const CharMap *intervals = p->intervals;
    int32_t mover = ++p->set_count;
    for (Py_ssize_t k = 0; k < count; k += 2) {
        Py_ssize_t i = bounds_up_to(intervals->starts, intervals->count, bounds[k]) - 1;
        for (; i < intervals->count && intervals->starts[i] < bounds[k + 1]; i++, p->moves++) {
            int32_t old = p->class_of[i];
            if (p->classes[old].mover != mover) {
                int32_t heir = new_class(p);
                if (heir < 0)
                    return false;
                p->classes[old] = (Class){mover, heir};
            }
            p->class_of[i] = p->classes[old].heir;
        }
    }
    return p->moves < MOST_MOVES;
}

static bool split_by_sets(Partition *p, const Tests *tests, bool behind) {
    for (const TestedSet *each = tests->sets; each < tests->sets + tests->set_count; each++)
        if (each->behind == behind && !split_by(p, each->set->bounds, bound_count(each->set)))
            return false;
    return true;
}

/* Number the classes that still have members from 0, and return how many they are. */
static int32_t renumber(Partition *p, int32_t *numbers) {
    int32_t mover = ++p->set_count, count = 0;
    for (Py_ssize_t i = 0; i < p->intervals->count; i++) {
        Class *class = &p->classes[p->class_of[i]];
        if (class->mover != mover)
            *class = (Class){mover, count++};
        numbers[i] = class->heir;
    }
    return count;
}

/* Fill in each class's representative and context. `context_of` has each interval's context.
 * Classes and contexts are both numbered in the order in which the intervals first have them. */
static bool describe(Alphabet *alphabet, const CharMap *classes, const int32_t *context_of) {
    int32_t *first_with = PyMem_RawMalloc(alphabet->count * sizeof(int32_t));
    /* The extra entry is for the class of the last line feed. */
    alphabet->representatives = PyMem_RawMalloc((alphabet->count + 1) * sizeof(Py_UCS4));
    alphabet->contexts = PyMem_RawMalloc((alphabet->count + 1) * sizeof(int32_t));
    bool ok = first_with && alphabet->representatives && alphabet->contexts;
    for (int32_t i = 0, class = 0, context = 0; ok && class < alphabet->count; i++) {
        if (classes->values[i] != class)
            continue;
        if (context_of[i] == context)
            first_with[context++] = class;
        alphabet->representatives[class] = classes->starts[i];
        alphabet->contexts[class++] = first_with[context_of[i]];
    }
    PyMem_RawFree(first_with);
    return ok;
}

static bool classify(const Tests *tests, Partition *p, Alphabet *alphabet, CharMap *classes) {
    p->class_of = PyMem_RawCalloc(2 * classes->count, sizeof(int32_t));
    classes->values = PyMem_RawMalloc(classes->count * sizeof(int32_t));
    if (!p->class_of || !classes->values || new_class(p) < 0 || !split_by_sets(p, tests, true))
        return false;
    int32_t *context_of = p->class_of + classes->count;
    renumber(p, context_of);
    if (!split_by_sets(p, tests, false))
        return false;
    for (Py_ssize_t i = 0; i < classes->count; i++) {
        uint32_t c = classes->starts[i];
        if (tests->chars[c / 64] >> c % 64 & 1 && !split_by(p, (uint32_t[]){c, c + 1}, 2))
            return false;
    }
    if (tests->last_line_end && !split_by(p, (uint32_t[]){EDGE, EDGE + 1}, 2))
        return false;
    alphabet->count = renumber(p, classes->values);
    return describe(alphabet, classes, context_of);
}

bool alphabet_of(const Program *program, Alphabet *alphabet, Table *table, int64_t *steps) {
    CharMap *classes = &table->classes;
    Tests tests = {0};
    Partition partition = {.intervals = classes};
    bool ok = gather(program, &tests) && cut_intervals(&tests, classes) &&
              classify(&tests, &partition, alphabet, classes);
    if (ok && tests.last_line_end) {
        int32_t class = table->last_line_feed_class = alphabet->count++;
        alphabet->representatives[class] = '\n';
        alphabet->contexts[class] = alphabet->contexts[charmap_get(classes, '\n')];
    }
    *steps += program->length + partition.moves;
    PyMem_RawFree(tests.sets);
    PyMem_RawFree(tests.chars);
    PyMem_RawFree(partition.class_of);
    PyMem_RawFree(partition.classes);
    return ok;
}

void alphabet_free(Alphabet *alphabet) {
    PyMem_RawFree(alphabet->representatives);
    PyMem_RawFree(alphabet->contexts);
}
