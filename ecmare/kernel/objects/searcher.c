/* The methods of a compiled pattern: from Python's arguments to a scan. */
#include "objects.h"

/* Convert an argument if it was given. One that is out of range is clamped, but `re` refuses it. */
static inline int optional_index(const Searcher *self, PyObject *argument, Py_ssize_t *index) {
    if (argument && PyLong_CheckExact(argument)) {
        int overflow;
        *index = PyLong_AsLongAndOverflow(argument, &overflow);
        if (!overflow)
            return 0;
    }
    PyObject *if_large = self->mimics_re ? PyExc_OverflowError : NULL;
    if (argument && (*index = PyNumber_AsSsize_t(argument, if_large)) == -1 && PyErr_Occurred())
        return -1;
    return 0;
}

/* A call has failed. If its arguments may be at fault, let `_reword` raise `re`'s error for them.
 */
static PyObject *failed(Searcher *self, const char *method, PyObject *const *args, Py_ssize_t count,
                        PyObject *keywords) {
    if (!self->mimics_re ||
        !(PyErr_ExceptionMatches(PyExc_TypeError) || PyErr_ExceptionMatches(PyExc_OverflowError)))
        return NULL;
    PyObject *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    PyObject *check = PyObject_CallMethod((PyObject *)self, "_reword", "s", method);
    PyObject *passed = check ? PyObject_Vectorcall(check, args, count, keywords) : NULL;
    if (passed) {
        PyErr_Restore(type, value, traceback);
    } else {
        Py_XDECREF(type);
        Py_XDECREF(value);
        Py_XDECREF(traceback);
    }
    Py_XDECREF(passed);
    Py_XDECREF(check);
    return NULL;
}

static inline int subject_arguments(const Searcher *self, PyObject *const *args, Py_ssize_t count,
                                    PyObject *keywords, Subject *subject) {
    static const char *const names[] = {"string", "pos", "endpos", NULL};
    PyObject *values[3] = {count ? args[0] : NULL, NULL, NULL};
    *subject = (Subject){.string = values[0], .endpos = PY_SSIZE_T_MAX};
    if (count == 1 && !keywords)
        return 0;
    if (count == 2 && !keywords)
        return optional_index(self, args[1], &subject->pos);
    if (unpack_arguments(args, count, keywords, names, 1, values) < 0 ||
        optional_index(self, values[1], &subject->pos) < 0)
        return -1;
    subject->string = values[0];
    return optional_index(self, values[2], &subject->endpos);
}

static inline Iterator *iterator_over(Searcher *searcher, PyObject *string) {
    return iterator_new(searcher, &(Subject){.string = string, .endpos = PY_SSIZE_T_MAX}, false);
}

static PyObject *find_from(Searcher *self, const Subject *given, bool half, Anchoring anchoring) {
    Scan scan;
    Py_ssize_t start;
    Result result = scan_open(&scan, self, given, half,
                              anchoring == SEARCH ? ONE_SEARCH : ONE_START, &start) < 0
                        ? FAILED
                        : scan_find(&scan, &start, anchoring);
    PyObject *match = result == FOUND    ? match_new(&scan, NULL)
                      : result == FAILED ? NULL
                                         : Py_NewRef(Py_None);
    scan_close(&scan);
    return match;
}

/* Most tries of a lexer's rules, or a router's, fail on the first character, and need no scan. */
static inline bool fails_at_once(const Searcher *self, const Subject *given, Anchoring anchoring) {
    PyObject *string = given->string;
    if ((anchoring == SEARCH && !self->anchored) || !self->program || self->is_bytes ||
        !PyUnicode_Check(string) || !PyUnicode_IS_COMPACT(string) || given->pos >= given->endpos)
        return false;
    Text text = text_of(string);
    Py_UCS4 c = char_or_edge(text, text.width, given->pos);
    return c <= 0xFF && !may_begin(self->program, c);
}

static inline PyObject *find_one(Searcher *self, const char *method, PyObject *const *args,
                                 Py_ssize_t count, PyObject *kw, Anchoring anchoring) {
    Subject given;
    if (subject_arguments(self, args, count, kw, &given) < 0)
        return failed(self, method, args, count, kw);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *match = fails_at_once(self, &given, anchoring)
                          ? Py_NewRef(Py_None)
                          : find_from(self, &given, false, anchoring);
    turn_end(&turn);
    return match ? match : failed(self, method, args, count, kw);
}

static PyObject *search(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    return find_one(self, "search", args, count, kw, self->sticky ? START : SEARCH);
}

static PyObject *match(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    return find_one(self, "match", args, count, kw, START);
}

static PyObject *fullmatch(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    return find_one(self, "fullmatch", args, count, kw, FULL);
}

static PyObject *iterate(Searcher *self, const char *method, PyObject *const *args,
                         Py_ssize_t count, PyObject *kw) {
    Subject given;
    Iterator *iterator = subject_arguments(self, args, count, kw, &given) < 0
                             ? NULL
                             : iterator_new(self, &given, false);
    return iterator ? (PyObject *)iterator : failed(self, method, args, count, kw);
}

static PyObject *finditer(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    return iterate(self, "finditer", args, count, kw);
}

static PyObject *findall(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    PyObject *iterator = iterate(self, "findall", args, count, kw);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *list = iterator ? collect_matches((Iterator *)iterator, self->group_count) : NULL;
    turn_end(&turn);
    Py_XDECREF(iterator);
    return list;
}

static PyObject *split(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    static const char *const names[] = {"string", "maxsplit", NULL};
    PyObject *values[2] = {NULL, NULL};
    Py_ssize_t limit = 0;
    Iterator *iterator = NULL;
    if (unpack_arguments(args, count, kw, names, 1, values) < 0 ||
        optional_index(self, values[1], &limit) < 0 || !(iterator = iterator_over(self, values[0])))
        return failed(self, "split", args, count, kw);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *list = collect_pieces(iterator, limit);
    turn_end(&turn);
    Py_DECREF(iterator);
    return list;
}

/* Tell whether a replacement is a function, or a text with no escape in it. */
static bool serves_as_given(const Searcher *self, PyObject *given) {
    if (PyUnicode_Check(given))
        return !self->is_bytes && PyUnicode_FindChar(given, '\\', 0, PY_SSIZE_T_MAX, 1) == -1;
    if (PyBytes_Check(given))
        return self->is_bytes && !memchr(PyBytes_AS_STRING(given), '\\', PyBytes_GET_SIZE(given));
    return PyCallable_Check(given);
}

/* Return `given` as `substitute` takes it. */
static PyObject *replacement_for(Searcher *self, PyObject *given) {
    if (given == self->last_replacement)
        return Py_NewRef(self->last_template);
    if (serves_as_given(self, given))
        return Py_NewRef(given);
    PyObject *template =
        PyObject_CallMethodOneArg((PyObject *)self, self->state->template_name, given);
    if (template && !may_refer_back(given)) {
        PyObject *old = self->last_template;
        self->last_template = Py_NewRef(template);
        Py_XSETREF(self->last_replacement, Py_NewRef(given));
        Py_XDECREF(old);
    }
    return template;
}

static PyObject *replace(Searcher *self, const char *method, PyObject *const *args,
                         Py_ssize_t count, PyObject *kw, Py_ssize_t *made) {
    static const char *const names[] = {"repl", "string", "count", NULL};
    PyObject *values[3] = {NULL, NULL, NULL};
    Py_ssize_t limit = 0;
    if (unpack_arguments(args, count, kw, names, 2, values) < 0 ||
        optional_index(self, values[2], &limit) < 0)
        return failed(self, method, args, count, kw);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *replacement = replacement_for(self, values[0]);
    turn_end(&turn);
    if (!replacement)
        return NULL;
    Iterator *iterator = iterator_over(self, values[1]);
    PyObject *string = iterator ? substitute(iterator, replacement, limit, made)
                                : failed(self, method, args, count, kw);
    Py_XDECREF(iterator);
    Py_DECREF(replacement);
    return string;
}

static PyObject *sub(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    Py_ssize_t made;
    return replace(self, "sub", args, count, kw, &made);
}

static PyObject *subn(Searcher *self, PyObject *const *args, Py_ssize_t count, PyObject *kw) {
    Py_ssize_t made = 0;
    PyObject *string = replace(self, "subn", args, count, kw, &made);
    return string ? Py_BuildValue("Nn", string, made) : NULL;
}

/* The methods from here on serve RegExp, Lexer, PatternSet and grep. ecmare/api/objects.py and
 * native.pyi say what each does. */

/* Read a text and a UTF-16 offset. Return 1, or 0 if the offset is past the end, or -1 on error. */
static int utf16_arguments(Searcher *self, PyObject *const *args, Py_ssize_t count,
                           Subject *subject, bool *half) {
    Py_ssize_t offset = 0;
    if (count != 2)
        return malformed("a text and an offset are needed"), -1;
    if (check_text(args[0], "the text") < 0 || optional_index(self, args[1], &offset) < 0)
        return -1;
    *subject = (Subject){.string = args[0], .endpos = PY_SSIZE_T_MAX};
    Turn turn;
    turn_begin(&turn, self);
    subject->pos = index_of_offset(&self->bookmarks, args[0], Py_MAX(offset, 0), half);
    turn_end(&turn);
    return subject->pos <= PyUnicode_GET_LENGTH(args[0]);
}

static PyObject *search_utf16(Searcher *self, PyObject *const *args, Py_ssize_t count) {
    Subject given;
    bool half;
    int within = utf16_arguments(self, args, count, &given, &half);
    if (within <= 0)
        return within < 0 ? NULL : Py_NewRef(Py_None);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *match = find_from(self, &given, half, self->sticky ? START : SEARCH);
    turn_end(&turn);
    return match;
}

static PyObject *finditer_utf16(Searcher *self, PyObject *const *args, Py_ssize_t count) {
    Subject given;
    bool half;
    int within = utf16_arguments(self, args, count, &given, &half);
    Iterator *iterator = within < 0 ? NULL : iterator_new(self, &given, half);
    if (iterator)
        iterator->finished = !within;
    return (PyObject *)iterator;
}

static PyObject *texts(Searcher *self, PyObject *string) {
    Iterator *iterator = iterator_over(self, string);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *list = iterator ? collect_matches(iterator, 0) : NULL;
    turn_end(&turn);
    Py_XDECREF(iterator);
    return list;
}

static PyObject *substituted(Searcher *self, PyObject *const *args, Py_ssize_t count) {
    Py_ssize_t limit = 0, made;
    if (count != 3)
        return malformed("a replacement, a text and a limit are needed"), NULL;
    Iterator *iterator =
        optional_index(self, args[2], &limit) < 0 ? NULL : iterator_over(self, args[1]);
    PyObject *string = iterator ? substitute(iterator, args[0], limit, &made) : NULL;
    Py_XDECREF(iterator);
    return string;
}

static PyObject *tokens(Searcher *self, PyObject *args) {
    PyObject *string, *kinds;
    PyTypeObject *type;
    if (!PyArg_ParseTuple(args, "OO!O!", &string, &PyTuple_Type, &kinds, &PyType_Type, &type))
        return NULL;
    if (!PyType_IsSubtype(type, &PyTuple_Type) || type->tp_dictoffset)
        return malformed("a token must be a plain tuple"), NULL;
    Iterator *iterator = iterator_over(self, string);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *list = iterator ? collect_tokens(iterator, kinds, type) : NULL;
    turn_end(&turn);
    Py_XDECREF(iterator);
    return list;
}

static PyObject *cursor(Searcher *self, PyObject *string) {
    Iterator *iterator = iterator_over(self, string);
    if (iterator)
        iterator->scan.expected = 0;
    return (PyObject *)iterator;
}

static PyObject *line_ends(Searcher *self, PyObject *block) {
    if (!self->is_bytes)
        return malformed("lines are of bytes"), NULL;
    Iterator *iterator = iterator_over(self, block);
    Turn turn;
    turn_begin(&turn, self);
    PyObject *list = iterator ? collect_line_ends(iterator) : NULL;
    turn_end(&turn);
    Py_XDECREF(iterator);
    return list;
}

static int searcher_init(PyObject *object, PyObject *args, PyObject *Py_UNUSED(kwargs)) {
    Searcher *self = (Searcher *)object;
    PyObject *callbacks, *names, *closing_order;
    PyTypeObject *match_type;
    int is_bytes, sticky, retries_empty, verbatim, mimics_re;
    if (self->callbacks)
        return malformed("a pattern cannot be initialised twice");
    if (!PyArg_ParseTuple(args, "OO!O!O!pppppd", &callbacks, &PyType_Type, &match_type,
                          &PyDict_Type, &names, &PyTuple_Type, &closing_order, &is_bytes, &sticky,
                          &retries_empty, &verbatim, &mimics_re, &self->timeout))
        return -1;
    if (!is_match_type(match_type) || PyTuple_GET_SIZE(closing_order) > INT_MAX / 4)
        return malformed("a pattern's settings are out of range");
    self->is_bytes = is_bytes;
    self->sticky = sticky;
    self->retries_empty = retries_empty;
    self->verbatim = verbatim;
    self->mimics_re = mimics_re;
    self->match_type = (PyTypeObject *)Py_NewRef(match_type);
    self->group_count = (int)PyTuple_GET_SIZE(closing_order);
    self->callbacks = Py_NewRef(callbacks);
    self->names = Py_NewRef(names);
    self->closing_order = Py_NewRef(closing_order);
    return 0;
}

static void searcher_dealloc(PyObject *object) {
    Searcher *self = (Searcher *)object;
    for (int kind = 0; kind < TABLE_KINDS; kind++)
        tables_clear(&self->tables[kind]);
    PyMem_Free(self->bookmarks);
    Py_XDECREF(self->last_replacement);
    Py_XDECREF(self->last_template);
    Py_XDECREF(self->parts);
    Py_XDECREF(self->program);
    Py_XDECREF(self->callbacks);
    Py_XDECREF(self->match_type);
    Py_XDECREF(self->names);
    Py_XDECREF(self->closing_order);
    free_instance(object);
}

enum { VECTOR_CALL = METH_FASTCALL | METH_KEYWORDS };

static PyMethodDef methods[] = {
    {"search", METHOD(search), VECTOR_CALL, NULL},
    {"match", METHOD(match), VECTOR_CALL, NULL},
    {"fullmatch", METHOD(fullmatch), VECTOR_CALL, NULL},
    {"finditer", METHOD(finditer), VECTOR_CALL, NULL},
    {"findall", METHOD(findall), VECTOR_CALL, NULL},
    {"split", METHOD(split), VECTOR_CALL, NULL},
    {"sub", METHOD(sub), VECTOR_CALL, NULL},
    {"subn", METHOD(subn), VECTOR_CALL, NULL},
    {"_search_utf16", METHOD(search_utf16), METH_FASTCALL, NULL},
    {"_finditer_utf16", METHOD(finditer_utf16), METH_FASTCALL, NULL},
    {"_texts", METHOD(texts), METH_O, NULL},
    {"_substituted", METHOD(substituted), METH_FASTCALL, NULL},
    {"_cursor", METHOD(cursor), METH_O, NULL},
    {"_line_ends", METHOD(line_ends), METH_O, NULL},
    {"_tokens", METHOD(tokens), METH_VARARGS, NULL},
    {0},
};

static PyObject *searcher_new(PyTypeObject *type, PyObject *args, PyObject *kwargs) {
    PyTypeObject *base = type;
    while (base->tp_methods != methods) /* Only Searcher knows its module; a subclass does not. */
        base = base->tp_base;
    ModuleState *state = PyType_GetModuleState(base);
    PyObject *self = state ? PyType_GenericNew(type, args, kwargs) : NULL;
    if (self)
        ((Searcher *)self)->state = state;
    return self;
}

static PyMemberDef members[] = {
    {"_steps", T_LONGLONG, offsetof(Searcher, steps), READONLY, "The work of all finished scans."},
    {"_callbacks", T_OBJECT_EX, offsetof(Searcher, callbacks), READONLY, NULL},
    {"_verbatim", T_BOOL, offsetof(Searcher, verbatim), READONLY, NULL},
    {"groups", T_INT, offsetof(Searcher, group_count), READONLY, NULL},
    {0},
};

static PyType_Slot type_slots[] = {
    {Py_tp_new, searcher_new}, {Py_tp_init, searcher_init}, {Py_tp_dealloc, searcher_dealloc},
    {Py_tp_methods, methods},  {Py_tp_members, members},    {0},
};

PyType_Spec searcher_spec = {
    .name = "ecmare.kernel.native.Searcher",
    .basicsize = sizeof(Searcher),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_BASETYPE,
    .slots = type_slots,
};
