/* The kernel's scanner for many literals. ecmare/api/literal_scanners.py says what it does. */
#include "objects.h"
#include "sweep.h"
#include <structmember.h>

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
    self->steps += s->meter.steps;
    Py_XDECREF(export);
    return status;
}

/* Tell whether each of some clauses has a literal that was seen. */
static Result are_met(const Sweep *s, PyObject *clauses) {
    Py_ssize_t count = count_items(clauses), last = PyTuple_GET_SIZE(s->self->literals) - 1;
    bool met = true;
    for (Py_ssize_t i = 0; met && i < count; i++) {
        PyObject *clause = PySequence_Fast_GET_ITEM(clauses, i);
        Py_ssize_t size = count_items(clause);
        int64_t literal;
        met = false;
        for (Py_ssize_t k = 0; !met && k < size; k++) {
            if (read_integer(clause, k, 0, last, &literal) < 0)
                return FAILED;
            met = sweep_has_seen(s, literal);
        }
        if (size < 0)
            return FAILED;
    }
    return count < 0 ? FAILED : met ? FOUND : NOT_FOUND;
}

/* Add those of `members` that lack nothing to `found`, unless an earlier hit has. */
static int wake(const Sweep *s, PyObject *members, PyObject *others, Py_ssize_t pos,
                PyObject *found) {
    Py_ssize_t count = count_items(members);
    for (Py_ssize_t i = 0; i < count; i++) {
        int64_t member;
        if (read_integer(members, i, 0, PyTuple_GET_SIZE(others) - 1, &member) < 0)
            return -1;
        Result result = are_met(s, PyTuple_GET_ITEM(others, member));
        if (result == NOT_FOUND)
            continue;
        PyObject *key = PyLong_FromLongLong(member), *value = PyLong_FromSsize_t(pos);
        bool added = result == FOUND && key && value && PyDict_SetDefault(found, key, value);
        Py_XDECREF(key);
        Py_XDECREF(value);
        if (!added)
            return -1;
    }
    return count < 0 ? -1 : 0;
}

static PyObject *candidates(Literals *self, PyObject *const *args, Py_ssize_t count) {
    Py_ssize_t literal_count = PyTuple_GET_SIZE(self->literals);
    if (count != 4 || !PyTuple_Check(args[1]) || !PyTuple_Check(args[2]) ||
        PyTuple_GET_SIZE(args[1]) != literal_count)
        return malformed("a text, two tuples and a timeout are needed"), NULL;
    Sweep s;
    s.next = 0, s.edges = NULL;
    if (!(s.seen = PyMem_Calloc(literal_count / 8 + 1, 1)))
        return PyErr_NoMemory();
    PyObject *found = run(self, &s, args[0], PY_SSIZE_T_MAX, args[3]) < 0 ? NULL : PyDict_New();
    for (const Hit *hit = s.hits; found && s.hits && hit < s.hits + s.hit_count; hit++)
        if (wake(&s, PyTuple_GET_ITEM(args[1], hit->literal), args[2], hit->pos, found) < 0)
            Py_CLEAR(found);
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
            s->edges ? PyLong_FromSsize_t(hit.pos) : Py_BuildValue("ni", hit.pos, hit.literal);
        PyList_SET_ITEM(list, i, item);
        if (!item)
            Py_CLEAR(list);
    }
    PyMem_RawFree(s->hits);
    return list;
}

static PyObject *places(Literals *self, PyObject *args) {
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
    {"candidates", METHOD(candidates), METH_FASTCALL, NULL},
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
