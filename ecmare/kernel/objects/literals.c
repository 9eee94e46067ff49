/* The kernel's scanner for many literals. ecmare/sets/literal_scanners.py says what it does. */
#include "../literals/sweep.h"
#include "../prefilter/vector.h"
#include "objects.h"

/* Run a sweep whose method has chosen its `next`, `seen` and `edges`. Its hits are to be freed. */
static int run(Literals *self, Sweep *s, PyObject *text, Py_ssize_t stop, PyObject *seconds) {
    Export *export;
    s->self = self;
    s->meter = (Meter){.state = self->state};
    s->hits = NULL;
    s->hit_count = s->hit_capacity = 0;
    if (meter_take_timeout(&s->meter, seconds, 0) < 0 ||
        read_text(self->state, text, self->is_bytes, "the text", &s->text, &export) < 0)
        return -1;
    int status = sweep(s, Py_MIN(stop, s->text.length));
    meter_resume(&s->meter);
    Turn turn;
    turn_begin(&turn, self);
    self->steps += s->meter.steps;
    turn_end(&turn);
    Py_XDECREF(export);
    return status;
}

static PyObject *candidates(Literals *self, PyObject *const *args, Py_ssize_t count) {
    if (count != 2 || !self->members.triggered)
        return malformed("members, a text and a timeout are needed"), NULL;
    Sweep s;
    s.next = 0, s.edges = NULL;
    if (!(s.seen = PyMem_Calloc(PyTuple_GET_SIZE(self->literals) / 8 + 1, 1)))
        return PyErr_NoMemory();
    PyObject *found = run(self, &s, args[0], PY_SSIZE_T_MAX, args[1]) < 0
                          ? NULL
                          : members_choose(&self->members, s.hits, s.hit_count, s.seen);
    PyMem_RawFree(s.hits);
    PyMem_Free(s.seen);
    return found;
}

/* Run a sweep, and return its hits: their positions, with their literals unless it is for lines. */
static PyObject *list_hits(Literals *self, Sweep *s, PyObject *text, Py_ssize_t stop,
                           PyObject *seconds) {
    s->seen = NULL;
    PyObject *list = run(self, s, text, stop, seconds) < 0 ? NULL : PyList_New(s->hit_count);
    for (size_t i = 0; list && i < s->hit_count; i++) {
        Hit hit = s->hits[i];
        PyObject *item =
            s->edges ? PyLong_FromSsize_t(hit.pos) : Py_BuildValue("ni", hit.pos, hit.number);
        PyList_SET_ITEM(list, i, item);
        if (!item)
            Py_CLEAR(list);
    }
    PyMem_RawFree(s->hits);
    return list;
}

static PyObject *occurrences(Literals *self, PyObject *args) {
    PyObject *text, *seconds;
    Py_ssize_t start, stop;
    if (!PyArg_ParseTuple(args, "OnnO", &text, &start, &stop, &seconds))
        return NULL;
    Sweep s;
    s.next = Py_MAX(start, 0), s.edges = NULL;
    return list_hits(self, &s, text, stop, seconds);
}

static PyObject *line_ends(Literals *self, PyObject *args) {
    PyObject *text, *edges, *seconds;
    if (!PyArg_ParseTuple(args, "OSO", &text, &edges, &seconds))
        return NULL;
    if (!self->is_bytes || PyBytes_GET_SIZE(edges) != 256)
        return malformed("lines are of bytes, and each byte needs an entry"), NULL;
    Sweep s;
    s.next = 0, s.edges = (const uint8_t *)PyBytes_AS_STRING(edges);
    return list_hits(self, &s, text, PY_SSIZE_T_MAX, seconds);
}

static int load(Literals *self, PyObject *shifts, PyObject *members) {
    Py_ssize_t count = PyTuple_GET_SIZE(self->literals);
    if (count > INT32_MAX / 4 || (!self->folds && !self->is_bytes))
        return malformed("too many literals, or a str that is not folded");
    for (Py_ssize_t i = 0; i < count; i++) {
        PyObject *literal = PyTuple_GET_ITEM(self->literals, i);
        if (!PyBytes_CheckExact(literal) || (size_t)PyBytes_GET_SIZE(literal) - 1 >= INT32_MAX)
            return malformed("a literal must be bytes, and not empty");
        if (!trie_add(&self->trie, (const uint8_t *)PyBytes_AS_STRING(literal),
                      (int32_t)PyBytes_GET_SIZE(literal), (int32_t)i))
            return no_memory();
    }
    if (shifts != Py_None && count_items(shifts) != 2)
        return malformed("a map has two parts");
    if (shifts != Py_None && charmap_load(&self->shifts, PySequence_Fast_GET_ITEM(shifts, 0),
                                          PySequence_Fast_GET_ITEM(shifts, 1)) < 0)
        return -1;
    if (members != Py_None && members_load(&self->members, members, count) < 0)
        return -1;
    bool has_memory = grams_init(&self->grams, self->literals) &&
                      (shifts == Py_None || charmap_tabulate(&self->shifts, 0, 0x10000));
    return has_memory ? 0 : no_memory();
}

static PyObject *literals_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(kwargs)) {
    PyObject *literals, *members, *shifts;
    Literals *self = (Literals *)type->tp_alloc(type, 0);
    if (!self || !PyArg_ParseTuple(args, "O!OppOp", &PyTuple_Type, &literals, &members,
                                   &self->is_bytes, &self->folds, &shifts, &self->vectors)) {
        Py_XDECREF(self);
        return NULL;
    }
    self->literals = Py_NewRef(literals);
    self->vectors &= vectors_are_available();
    if (!(self->state = PyType_GetModuleState(type)) || load(self, shifts, members) < 0)
        Py_CLEAR(self);
    return (PyObject *)self;
}

static void literals_dealloc(PyObject *object) {
    Literals *self = (Literals *)object;
    trie_free(&self->trie);
    grams_free(&self->grams);
    members_free(&self->members);
    charmap_free(&self->shifts);
    Py_XDECREF(self->literals);
    free_instance(object);
}

static PyMethodDef methods[] = {
    {"candidates", METHOD(candidates), METH_FASTCALL, NULL},
    {"places", METHOD(occurrences), METH_VARARGS, NULL},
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
