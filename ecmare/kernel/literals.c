/* Finding many literals in one pass. ecmare/api/literal_scanners.py says what each method does.
 *
 * A block of the text is folded to bytes, grams.c marks where a literal may start in it, and the
 * trie tells which do. */
#include "grams.h"
#include "objects.h"
#include "trie.h"
#include <structmember.h>

enum { STEPS_PER_NODE = 8 };

typedef struct {
    PyObject_HEAD
    const ModuleState *state;
    PyObject *literals; /* The trie points into these. */
    Trie trie;
    Grams grams;
    int is_bytes, folds;
    CharMap shifts; /* From each character to its folded case; empty if only ASCII has case. */
    long long steps;
} Literals;

typedef struct {
    Py_ssize_t pos;
    int32_t literal;
} Hit;

/* One call. At most one of `seen` and `edges` is set. */
typedef struct {
    Literals *self;
    Text text;
    Meter meter;
    Py_ssize_t next;      /* The first start that is still of interest. */
    uint8_t *seen;        /* A bit for each literal, if only its first hit is wanted. */
    const uint8_t *edges; /* If only the ends of lines are wanted: what may stand beside a hit. */
    Hit *hits;
    size_t hit_count, hit_capacity;
    Py_ssize_t origin; /* Where in the text the block is from. */
    uint8_t block[GRAM_BLOCK + GRAM_OVERLAP];
    int block_length;
} Sweep;

/* As `folded` in ecmare/syntax/required.py, after its mapping of case beyond ASCII. */
static inline uint8_t narrowed(Py_UCS4 c) {
    uint8_t low = (uint8_t)c;
    return c >> 7 ? low | 0x80 : low | ((uint8_t)(low - 'A') < 26) << 5;
}

static inline uint8_t folded(const Literals *self, Py_UCS4 c) {
    if (!self->folds)
        return (uint8_t)c;
    return narrowed(c >= 0x80 && self->shifts.count ? c + charmap_get(&self->shifts, c) : c);
}

/* The first loop has no branch, so that the compiler turns it into vector code. */
SPECIALIZED void fold_into(const Literals *self, uint8_t *restrict block, const void *data,
                           int width, int length) {
    uint8_t all = 0;
    for (int i = 0; i < length; i++)
        all |= block[i] = narrowed(read_char(data, width, i));
    for (int i = 0; self->shifts.count && all >= 0x80 && i < length; i++)
        if (block[i] >= 0x80)
            block[i] = folded(self, read_char(data, width, i));
}

static void load_block(Sweep *s, int start_count) {
    Text rest = text_between(s->text, s->origin = s->next, s->text.length);
    int wanted = start_count + GRAM_OVERLAP;
    int length = s->block_length = (int)Py_MIN(wanted, rest.length);
    if (!s->self->folds)
        memcpy(s->block, rest.data, length);
    else if (rest.width == 1)
        fold_into(s->self, s->block, rest.data, 1, length);
    else if (rest.width == 2)
        fold_into(s->self, s->block, rest.data, 2, length);
    else
        fold_into(s->self, s->block, rest.data, 4, length);
    memset(s->block + length, 0, wanted - length);
}

/* Outside the text, there are line feeds. */
static inline uint8_t byte_at(const Sweep *s, Py_ssize_t pos) {
    if ((size_t)(pos - s->origin) < (size_t)s->block_length)
        return s->block[pos - s->origin];
    Py_UCS4 c = char_or_edge(s->text, s->text.width, pos);
    return c == EDGE ? '\n' : folded(s->self, c);
}

static int report(Sweep *s, Py_ssize_t pos, const TrieNode *node) {
    int32_t literal = node->string;
    if (s->seen) {
        if (s->seen[literal / 8] >> literal % 8 & 1)
            return 0;
        s->seen[literal / 8] |= 1 << literal % 8;
    } else if (s->edges) {
        if (!s->edges[byte_at(s, pos - 1)] || !s->edges[byte_at(s, pos + node->depth)])
            return 0;
        s->next = (pos = end_of_line(s->text, pos)) + 1;
    }
    Hit *hits = with_room(s->hits, &s->hit_capacity, s->hit_count + 1, sizeof(Hit));
    if (!hits)
        return meter_out_of_memory(&s->meter, false);
    (s->hits = hits)[s->hit_count++] = (Hit){pos, literal};
    return 0;
}

/* Report the literals that start at `pos`, shortest first. */
static int descend(Sweep *s, Py_ssize_t pos) {
    const Trie *trie = &s->self->trie;
    Py_ssize_t room = s->text.length - pos;
    int32_t at = 0, depth = 0;
    while (depth < room && s->next <= pos &&
           (at = trie_child(trie, at, byte_at(s, pos + depth))->number)) {
        const TrieNode *node = &trie->nodes[at];
        s->meter.steps += STEPS_PER_NODE;
        if (node->depth > room)
            break;
        while (++depth < node->depth && node->bytes[depth] == byte_at(s, pos + depth))
            ;
        if (depth < node->depth)
            break;
        if (node->string >= 0 && report(s, pos, node) < 0)
            return -1;
    }
    return depth;
}

static int sweep(Sweep *s, Py_ssize_t stop) {
    uint8_t marks[GRAM_BLOCK];
    for (int64_t polled = 0; s->next < stop;) {
        int count = (int)Py_MIN(GRAM_BLOCK, stop - s->next);
        load_block(s, count);
        grams_mark(&s->self->grams, s->block, count, marks);
        s->meter.steps += count / 2;
        while (s->next < s->origin + count) {
            Py_ssize_t done = s->next - s->origin;
            const uint8_t *mark = memchr(marks + done, 1, count - done);
            Py_ssize_t pos = s->next = s->origin + (mark ? mark - marks : count - 1);
            int depth = mark ? descend(s, pos) : 0;
            if (depth < 0)
                return -1;
            s->next = Py_MAX(s->next, pos + 1);
            if (RARELY((s->meter.steps += depth) - polled > CHUNK)) {
                polled = s->meter.steps;
                if (meter_poll(&s->meter) < 0)
                    return -1;
            }
        }
    }
    return 0;
}

/* Add a hit to what the call returns. */
static bool add_hit(const Sweep *s, PyObject *result, Hit hit) {
    PyObject *pos = PyLong_FromSsize_t(hit.pos), *literal = PyLong_FromLong(hit.literal);
    PyObject *pair = pos && literal && !s->seen && !s->edges ? PyTuple_Pack(2, pos, literal) : NULL;
    bool added = pos && literal &&
                 (s->seen    ? PyDict_SetItem(result, literal, pos) == 0
                  : s->edges ? PyList_Append(result, pos) == 0
                             : pair && PyList_Append(result, pair) == 0);
    Py_XDECREF(pos);
    Py_XDECREF(literal);
    Py_XDECREF(pair);
    return added;
}

/* `s` has only what its method chose: `next`, `seen` and `edges`. */
static PyObject *call(Literals *self, Sweep *s, PyObject *text, Py_ssize_t stop,
                      PyObject *seconds) {
    Export *export;
    s->self = self;
    s->meter = (Meter){.state = self->state};
    s->hits = NULL;
    s->hit_count = s->hit_capacity = 0;
    if (meter_take_timeout(&s->meter, seconds, 0) < 0 ||
        read_text(self->state, text, self->is_bytes, "the text", &s->text, &export) < 0)
        return NULL;
    int status = sweep(s, Py_MIN(stop, s->text.length));
    meter_resume(&s->meter);
    self->steps += s->meter.steps;
    PyObject *result = status < 0 ? NULL : s->seen ? PyDict_New() : PyList_New(0);
    for (size_t i = 0; result && i < s->hit_count; i++)
        if (!add_hit(s, result, s->hits[i]))
            Py_CLEAR(result);
    PyMem_RawFree(s->hits);
    Py_XDECREF(export);
    return result;
}

static PyObject *first_places(Literals *self, PyObject *args) {
    PyObject *text, *seconds;
    if (!PyArg_UnpackTuple(args, "first_places", 2, 2, &text, &seconds))
        return NULL;
    Sweep s;
    s.next = 0, s.edges = NULL;
    if (!(s.seen = PyMem_Calloc(PyTuple_GET_SIZE(self->literals) / 8 + 1, 1)))
        return PyErr_NoMemory();
    PyObject *result = call(self, &s, text, PY_SSIZE_T_MAX, seconds);
    PyMem_Free(s.seen);
    return result;
}

static PyObject *places(Literals *self, PyObject *args) {
    PyObject *text, *seconds;
    Py_ssize_t start, stop;
    if (!PyArg_ParseTuple(args, "OnnO", &text, &start, &stop, &seconds))
        return NULL;
    Sweep s;
    s.next = Py_MAX(start, 0), s.seen = NULL, s.edges = NULL;
    return call(self, &s, text, stop, seconds);
}

static PyObject *line_ends(Literals *self, PyObject *args) {
    PyObject *text, *edges, *seconds;
    if (!PyArg_ParseTuple(args, "OSO", &text, &edges, &seconds))
        return NULL;
    if (!self->is_bytes || PyBytes_GET_SIZE(edges) != 256)
        return malformed("lines are of bytes, and each byte needs an entry"), NULL;
    Sweep s;
    s.next = 0, s.seen = NULL, s.edges = (const uint8_t *)PyBytes_AS_STRING(edges);
    return call(self, &s, text, PY_SSIZE_T_MAX, seconds);
}

static int load(Literals *self, PyObject *shifts) {
    Py_ssize_t count = PyTuple_GET_SIZE(self->literals);
    if (count > INT32_MAX / 4 || (!self->folds && !self->is_bytes))
        return malformed("too many literals, or a str that is not folded");
    for (Py_ssize_t i = 0; i < count; i++) {
        PyObject *literal = PyTuple_GET_ITEM(self->literals, i);
        if (!PyBytes_CheckExact(literal) || (size_t)PyBytes_GET_SIZE(literal) - 1 >= INT32_MAX)
            return malformed("a literal must be bytes, and not empty");
        if (!trie_add(&self->trie, (const uint8_t *)PyBytes_AS_STRING(literal),
                      (int32_t)PyBytes_GET_SIZE(literal), (int32_t)i))
            return PyErr_NoMemory(), -1;
    }
    if (shifts != Py_None && count_items(shifts) != 2)
        return malformed("a map has two parts");
    if (shifts != Py_None && charmap_load(&self->shifts, PySequence_Fast_GET_ITEM(shifts, 0),
                                          PySequence_Fast_GET_ITEM(shifts, 1)) < 0)
        return -1;
    bool has_memory = grams_init(&self->grams, self->literals) &&
                      (shifts == Py_None || charmap_tabulate(&self->shifts, 0, 0x10000));
    return has_memory ? 0 : (PyErr_NoMemory(), -1);
}

static PyObject *literals_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(kwargs)) {
    PyObject *literals, *shifts;
    Literals *self = (Literals *)type->tp_alloc(type, 0);
    if (!self || !PyArg_ParseTuple(args, "O!ppO", &PyTuple_Type, &literals, &self->is_bytes,
                                   &self->folds, &shifts)) {
        Py_XDECREF(self);
        return NULL;
    }
    self->literals = Py_NewRef(literals);
    if (!(self->state = state_of(type)) || load(self, shifts) < 0)
        Py_CLEAR(self);
    return (PyObject *)self;
}

static void literals_dealloc(PyObject *object) {
    Literals *self = (Literals *)object;
    trie_free(&self->trie);
    grams_free(&self->grams);
    charmap_free(&self->shifts);
    Py_XDECREF(self->literals);
    free_instance(object);
}

static PyMethodDef methods[] = {
    {"first_places", METHOD(first_places), METH_VARARGS, NULL},
    {"places", METHOD(places), METH_VARARGS, NULL},
    {"line_ends", METHOD(line_ends), METH_VARARGS, NULL},
    {0},
};

static PyMemberDef members[] = {
    {"steps", T_LONGLONG, offsetof(Literals, steps), READONLY, "The work of all finished calls."},
    {0},
};

static PyType_Slot type_slots[] = {
    {Py_tp_new, literals_new},
    {Py_tp_dealloc, literals_dealloc},
    {Py_tp_methods, methods},
    {Py_tp_members, members},
    {0},
};

PyType_Spec literals_spec = {
    .name = "ecmare.kernel.native.Literals",
    .basicsize = sizeof(Literals),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
    .slots = type_slots,
};
