/* The methods of a match that loops call. Its base in ecmare/api/objects.py has the others. */
#include "objects.h"

static inline int finish_groups(Match *match);

PyObject *match_new(const Scan *scan, Iterator *source) {
    const Machine *m = &scan->machine;
    /* Allocating can run any Python code, which must not move the iterator on meanwhile. */
    if (source)
        source->busy = true;
    Match *match = PyObject_GC_NewVar(Match, scan->searcher->match_type, m->slot_count);
    if (source)
        source->busy = false;
    if (!match)
        return NULL;
    match->searcher = (Searcher *)Py_NewRef(scan->searcher);
    match->subject = scan->subject;
    Py_INCREF(match->subject.string);
    Py_XINCREF(match->subject.view);
    Py_XINCREF(match->subject.export);
    match->groups = scan->groups;
    match->is_deferred = scan->groups != GROUPS_READY;
    match->source = scan->groups == GROUPS_READY ? NULL : (Iterator *)Py_XNewRef(source);
    match->slots[0] = m->registers[0];
    match->slots[1] = m->registers[1];
    for (Py_ssize_t i = 2; i < m->slot_count; i++)
        match->slots[i] = scan->groups == GROUPS_READY ? m->registers[i] : UNSET;
    if (!RARELY(may_refer_back(match->subject.string)))
        return (PyObject *)match;
    PyObject_GC_Track(match);
    /* A buffer may change before the groups are asked for, so they are found now. */
    const Export *export = match->subject.export;
    bool lets_go = scan->searcher->verbatim;
    if (export && (lets_go || !export->buffer.readonly) && finish_groups(match) < 0)
        Py_CLEAR(match);
    else if (lets_go)
        Py_CLEAR(match->subject.export);
    return (PyObject *)match;
}

/* Work on a copy, since another thread may be reading this match. */
static int finish_in(Match *match, Scan *scan) {
    Py_ssize_t few[INLINE_REGISTERS], size = Py_SIZE(match) * sizeof(Py_ssize_t);
    Py_ssize_t *slots = Py_SIZE(match) <= INLINE_REGISTERS ? few : PyMem_Malloc(size);
    if (!slots)
        return meter_out_of_memory(&scan->meter, false);
    GroupState state = match->groups;
    int status =
        state == GROUPS_READY ? 0 : scan_groups(scan, state, memcpy(slots, match->slots, size));
    if (status == 0 && match->groups != GROUPS_READY) {
        memcpy(match->slots + 2, slots + 2, size - 2 * sizeof *slots);
        match->groups = GROUPS_READY;
    }
    if (slots != few)
        PyMem_Free(slots);
    return status;
}

/* Open `scan` on the match's text, or leave it closed and return -1. */
static int open_like(Scan *scan, const Match *match) {
    int status = scan_reopen(scan, match->searcher, &match->subject);
    if (status < 0)
        scan_close(scan);
    return status;
}

static int finish_with_source(Match *match, Iterator *source) {
    if (source->for_groups && source->for_groups->subject.view != match->subject.view)
        iterator_drop_group_scan(source);
    if (!source->for_groups) {
        Scan *scan = PyMem_New(Scan, 1);
        if (!scan)
            PyErr_NoMemory();
        if (!scan || open_like(scan, match) < 0) {
            PyMem_Free(scan);
            return -1;
        }
        source->for_groups = scan;
    }
    meter_set_timeout(&source->for_groups->meter, match->searcher->timeout);
    return finish_in(match, source->for_groups);
}

static int finish_deferred(Match *match) {
    if (match->groups == GROUPS_READY)
        return 0;
    Iterator *source = match->source;
    int status;
    if (source && !source->busy_with_groups) {
        source->busy_with_groups = true;
        status = finish_with_source(match, source);
        source->busy_with_groups = false;
        Py_CLEAR(match->source);
        return status;
    }
    Scan scan;
    if (open_like(&scan, match) < 0)
        return -1;
    status = finish_in(match, &scan);
    scan_close(&scan);
    return status;
}

static inline int finish_groups(Match *match) {
    if (!RARELY(match->is_deferred))
        return 0;
    Turn turn;
    turn_begin(&turn, match->searcher);
    int status = finish_deferred(match);
    turn_end(&turn);
    return status;
}

Py_ssize_t group_among(PyObject *numbers, const Py_ssize_t *slots, Py_ssize_t group_count) {
    int64_t number = 0;
    for (Py_ssize_t i = 0, count = count_items(numbers); i < count; i++) {
        if (read_integer(numbers, i, 0, group_count, &number) < 0 || slots[2 * number] >= 0)
            break;
    }
    return PyErr_Occurred() ? -1 : (Py_ssize_t)number;
}

/* Return the start and end of the group that `key` numbers or names; NULL `key` is group 0. */
static const Py_ssize_t *span_of(Match *match, PyObject *key) {
    if (!key)
        return match->slots;
    Py_ssize_t number = -1, group_count = match->searcher->group_count;
    if (PyLong_CheckExact(key)) {
        number = PyLong_AsLongAndOverflow(key, &(int){0});
    } else if (PyUnicode_Check(key)) {
        PyObject *numbers = Py_XNewRef(PyDict_GetItemWithError(match->searcher->names, key));
        if (numbers && finish_groups(match) == 0)
            number = group_among(numbers, match->slots, group_count);
        Py_XDECREF(numbers);
    } else if (PyIndex_Check(key)) {
        number = PyNumber_AsSsize_t(key, NULL);
    }
    if (number < 0 || number > group_count) {
        if (!PyErr_Occurred())
            PyErr_SetString(PyExc_IndexError, "no such group");
        return NULL;
    }
    return number == 0 || finish_groups(match) == 0 ? &match->slots[2 * number] : NULL;
}

static const Py_ssize_t *span_argument(Match *match, PyObject *const *args, Py_ssize_t count,
                                       PyObject *keywords) {
    static const char *const names[] = {"group", NULL};
    PyObject *key = NULL;
    if (RARELY(count || keywords) && unpack_arguments(args, count, keywords, names, 0, &key) < 0)
        return NULL;
    return span_of(match, key);
}

static PyObject *offset(const Match *match, const Py_ssize_t *span, bool is_end) {
    return PyLong_FromSsize_t(subject_index(&match->subject, span[is_end], is_end));
}

static PyObject *offset_utf16(const Match *match, const Py_ssize_t *span, bool is_end) {
    const Subject *subject = &match->subject;
    Py_ssize_t pos = span[is_end], index = subject_index(subject, pos, false);
    Turn turn;
    turn_begin(&turn, match->searcher);
    if (pos >= 0 && !match->searcher->is_bytes)
        index = offset_of_index(&match->searcher->bookmarks, subject->string, index) +
                view_splits(subject->view, pos);
    turn_end(&turn);
    return PyLong_FromSsize_t(index);
}

static PyObject *match_start(Match *match, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    const Py_ssize_t *span = span_argument(match, args, count, kw);
    return span ? offset(match, span, false) : NULL;
}

static PyObject *match_end(Match *match, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    const Py_ssize_t *span = span_argument(match, args, count, kw);
    return span ? offset(match, span, true) : NULL;
}

SPECIALIZED PyObject *pair_of(const Match *match, const Py_ssize_t *span, bool utf16) {
    PyObject *pair = span ? PyTuple_New(2) : NULL;
    for (int i = 0; pair && i < 2; i++) {
        PyObject *index = utf16 ? offset_utf16(match, span, i) : offset(match, span, i);
        PyTuple_SET_ITEM(pair, i, index);
        if (!index)
            Py_CLEAR(pair);
    }
    if (pair) /* It can be in no cycle, so the collector need never look at it. */
        PyObject_GC_UnTrack(pair);
    return pair;
}

static PyObject *match_span(Match *match, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    return pair_of(match, span_argument(match, args, count, kw), false);
}

static PyObject *match_span_utf16(Match *match, PyObject *const *args, Py_ssize_t count,
                                  PyObject *kw) {
    return pair_of(match, span_argument(match, args, count, kw), true);
}

static PyObject *match_half_span(Match *match, PyObject *Py_UNUSED(none)) {
    return Py_BuildValue("nn", subject_half_index(&match->subject, match->slots[0]),
                         subject_half_index(&match->subject, match->slots[1]));
}

static PyObject *match_item(PyObject *self, PyObject *key) {
    const Py_ssize_t *span = span_of((Match *)self, key);
    return span ? group_text(((Match *)self)->searcher, &((Match *)self)->subject, span, Py_None)
                : NULL;
}

static PyObject *match_group(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    if (count <= 1)
        return match_item(self, count ? args[0] : NULL);
    PyObject *texts = PyTuple_New(count);
    for (Py_ssize_t i = 0; texts && i < count; i++) {
        PyObject *text = match_item(self, args[i]);
        PyTuple_SET_ITEM(texts, i, text);
        if (!text)
            Py_CLEAR(texts);
    }
    return texts;
}

PyObject *group_texts(Searcher *searcher, const Subject *subject, const Py_ssize_t *slots,
                      PyObject *absent) {
    Py_ssize_t group_count = searcher->group_count;
    PyObject *texts = PyTuple_New(group_count);
    for (Py_ssize_t i = 0; texts && i < group_count; i++) {
        const Py_ssize_t *span = &slots[2 * i + 2];
        bool as_before = i > 0 && span[0] == span[-2] && span[1] == span[-1];
        PyObject *text = as_before ? Py_NewRef(PyTuple_GET_ITEM(texts, i - 1))
                                   : group_text(searcher, subject, span, absent);
        PyTuple_SET_ITEM(texts, i, text);
        if (!text)
            Py_CLEAR(texts);
    }
    if (texts && group_count && !PyType_IS_GC(Py_TYPE(absent)))
        PyObject_GC_UnTrack(texts);
    return texts;
}

/* Return a borrowed reference to what stands for an absent group, or NULL on error. */
static inline PyObject *default_argument(PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    static const char *const names[] = {"default", NULL};
    PyObject *absent = Py_None;
    return RARELY(count || kw) && unpack_arguments(args, count, kw, names, 0, &absent) < 0 ? NULL
                                                                                           : absent;
}

static PyObject *match_groups(Match *match, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    PyObject *absent = default_argument(args, count, kw);
    if (!absent || finish_groups(match) < 0)
        return NULL;
    return group_texts(match->searcher, &match->subject, match->slots, absent);
}

static PyObject *named_texts(Match *match, PyObject *absent) {
    PyObject *texts = finish_groups(match) < 0 ? NULL : PyDict_New(), *name, *numbers;
    Searcher *searcher = match->searcher;
    for (Py_ssize_t i = 0; texts && PyDict_Next(searcher->names, &i, &name, &numbers);) {
        Py_ssize_t number = group_among(numbers, match->slots, searcher->group_count);
        PyObject *text =
            number < 0 ? NULL
                       : group_text(searcher, &match->subject, &match->slots[2 * number], absent);
        if (!text || PyDict_SetItem(texts, name, text) < 0)
            Py_CLEAR(texts);
        Py_XDECREF(text);
    }
    return texts;
}

static PyObject *match_groupdict(Match *match, PyObject *const *args, Py_ssize_t count,
                                 PyObject *kw) {
    PyObject *absent = default_argument(args, count, kw);
    return absent ? named_texts(match, absent) : NULL;
}

/* Takes over the reference to `value`, which may be NULL. */
static bool set_attribute(PyObject *object, PyObject *name, PyObject *value) {
    bool ok = value && PyObject_SetAttr(object, name, value) == 0;
    Py_XDECREF(value);
    return ok;
}

static PyObject *match_fill(Match *match, PyObject *result) {
    const ModuleState *state = match->searcher->state;
    if (finish_groups(match) < 0)
        return NULL;
    for (Py_ssize_t i = 0; i <= match->searcher->group_count; i++)
        if (!append(result,
                    group_text(match->searcher, &match->subject, &match->slots[2 * i], Py_None)))
            return NULL;
    bool named = PyDict_GET_SIZE(match->searcher->names) > 0;
    bool ok = set_attribute(result, state->index_name, offset_utf16(match, match->slots, false)) &&
              set_attribute(result, state->match_name, Py_NewRef(match)) &&
              set_attribute(result, state->groups_name,
                            named ? named_texts(match, Py_None) : Py_NewRef(Py_None));
    return ok ? Py_NewRef(Py_None) : NULL;
}

/* Return the number of the last group to close among those that took part, or 0; or -1 on error. */
static Py_ssize_t last_closed(Match *match) {
    const Searcher *searcher = match->searcher;
    if (finish_groups(match) < 0)
        return -1;
    if (searcher->notes_last)
        return Py_MAX(match->slots[Py_SIZE(match) - 2], 0);
    for (Py_ssize_t i = searcher->group_count - 1; i >= 0; i--) {
        int64_t number;
        if (read_integer(searcher->closing_order, i, 1, searcher->group_count, &number) < 0)
            return -1;
        if (match->slots[2 * number] >= 0)
            return (Py_ssize_t)number;
    }
    return 0;
}

static PyObject *match_lastindex(PyObject *self, void *Py_UNUSED(closure)) {
    Py_ssize_t number = last_closed((Match *)self);
    return number < 0 ? NULL : number ? PyLong_FromSsize_t(number) : Py_NewRef(Py_None);
}

static PyObject *match_lastgroup(PyObject *self, void *Py_UNUSED(closure)) {
    const Searcher *searcher = ((Match *)self)->searcher;
    Py_ssize_t last = last_closed((Match *)self);
    PyObject *name, *numbers;
    for (Py_ssize_t i = 0; last > 0 && PyDict_Next(searcher->names, &i, &name, &numbers);) {
        for (Py_ssize_t k = 0, count = count_items(numbers); k < count; k++) {
            int64_t number;
            if (read_integer(numbers, k, 1, searcher->group_count, &number) < 0)
                return NULL;
            if (number == last)
                return Py_NewRef(name);
        }
    }
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

static int match_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(((Match *)self)->subject.string);
    Py_VISIT(((Match *)self)->subject.export);
    Py_VISIT(((Match *)self)->source);
    return 0;
}

static void match_dealloc(PyObject *self) {
    Match *match = (Match *)self;
    PyObject_GC_UnTrack(self);
    Py_XDECREF(match->source);
    Py_XDECREF(match->subject.view);
    Py_XDECREF(match->subject.export);
    Py_DECREF(match->subject.string);
    Py_DECREF(match->searcher);
    free_instance(self);
}

static PyMethodDef methods[] = {
    {"group", METHOD(match_group), METH_FASTCALL, NULL},
    {"groups", METHOD(match_groups), METH_FASTCALL | METH_KEYWORDS, NULL},
    {"groupdict", METHOD(match_groupdict), METH_FASTCALL | METH_KEYWORDS, NULL},
    {"span", METHOD(match_span), METH_FASTCALL | METH_KEYWORDS, NULL},
    {"start", METHOD(match_start), METH_FASTCALL | METH_KEYWORDS, NULL},
    {"end", METHOD(match_end), METH_FASTCALL | METH_KEYWORDS, NULL},
    {"span_utf16", METHOD(match_span_utf16), METH_FASTCALL | METH_KEYWORDS, NULL},
    {"_places", METHOD(match_half_span), METH_NOARGS, NULL},
    {"_fill", METHOD(match_fill), METH_O, NULL},
    {0},
};

static PyMemberDef members[] = {
    {"re", T_OBJECT, offsetof(Match, searcher), READONLY, NULL},
    {"string", T_OBJECT, offsetof(Match, subject.string), READONLY, NULL},
    {"pos", T_PYSSIZET, offsetof(Match, subject.pos), READONLY, NULL},
    {"endpos", T_PYSSIZET, offsetof(Match, subject.endpos), READONLY, NULL},
    {0},
};

static PyGetSetDef properties[] = {
    {"lastindex", match_lastindex, NULL, NULL, NULL},
    {"lastgroup", match_lastgroup, NULL, NULL, NULL},
    {0},
};

static PyType_Slot type_slots[] = {
    {Py_tp_methods, methods},
    {Py_tp_members, members},
    {Py_tp_getset, properties},
    {Py_mp_subscript, match_item},
    {Py_tp_traverse, match_traverse},
    {Py_tp_dealloc, match_dealloc},
    {0},
};

PyObject *match_type_new(PyObject *Py_UNUSED(module), PyObject *args) {
    PyType_Spec spec = {
        .basicsize = offsetof(Match, slots),
        .itemsize = sizeof(Py_ssize_t),
        .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_DISALLOW_INSTANTIATION,
        .slots = type_slots,
    };
    PyTypeObject *base;
    if (!PyArg_ParseTuple(args, "sO!", &spec.name, &PyType_Type, &base))
        return NULL;
    if (base->tp_basicsize != sizeof(PyObject) || base->tp_dictoffset || base->tp_weaklistoffset ||
        Py_TYPE(base)->tp_basicsize != PyType_Type.tp_basicsize)
        return malformed("the base of a match must have no fields"), NULL;
    PyObject *type = PyType_FromSpecWithBases(&spec, (PyObject *)base);
    if (type && Py_TYPE(type) != Py_TYPE(base)) /* Python 3.11 ignores the base's metaclass. */
        Py_SET_TYPE(type, (PyTypeObject *)Py_NewRef(Py_TYPE(base)));
    return type;
}

bool is_match_type(const PyTypeObject *type) {
    return type->tp_dealloc == match_dealloc;
}
