/* findall, split and sub: the loops of ecmare/api/python_pattern.py, with no match objects to make.
 */
#include "objects.h"

/* Finish the groups of the match just found. Returns its slots, which `*spare` may come to own. */
static const Py_ssize_t *finished_slots(Scan *scan, Py_ssize_t **spare) {
    Machine *m = &scan->machine;
    if (scan->groups == GROUPS_READY)
        return m->registers;
    if (!*spare && !(*spare = PyMem_New(Py_ssize_t, m->slot_count)))
        return (Py_ssize_t *)PyErr_NoMemory();
    memcpy(*spare, m->registers,
           (scan->groups == GROUPS_UNKNOWN ? 2 : m->slot_count) * sizeof **spare);
    return scan_groups(scan, scan->groups, *spare) < 0 ? NULL : *spare;
}

/* Making results is work that the scan's own polls do not see, so check the time here too. */
static Result advance(Iterator *iterator, Py_ssize_t count) {
    Meter *meter = &iterator->scan.machine.meter;
    if ((meter->deadline || count % 1024 == 1023) && meter_check(meter) < 0)
        return FAILED;
    return iterator_advance(iterator);
}

/* Append `item`, taking over its reference, which may be NULL. */
static bool append(PyObject *list, PyObject *item) {
    bool appended = item && PyList_Append(list, item) == 0;
    Py_XDECREF(item);
    return appended;
}

PyObject *collect_matches(Iterator *iterator) {
    Scan *scan = &iterator->scan;
    Py_ssize_t *spare = NULL, groups = scan->searcher->group_count;
    PyObject *empty = PyUnicode_New(0, 0), *list = empty ? PyList_New(0) : NULL;
    Result result = list ? FOUND : FAILED;
    while (result == FOUND && (result = advance(iterator, PyList_GET_SIZE(list))) == FOUND) {
        const Py_ssize_t *slots = finished_slots(scan, &spare);
        if (!slots ||
            !append(list, groups > 1 ? group_texts(&scan->subject, slots, groups, empty)
                                     : group_text(&scan->subject, slots + 2 * groups, empty)))
            result = FAILED;
    }
    PyMem_Free(spare);
    Py_XDECREF(empty);
    if (result == FAILED)
        Py_CLEAR(list);
    return list;
}

PyObject *collect_pieces(Iterator *iterator, Py_ssize_t limit) {
    Scan *scan = &iterator->scan;
    Machine *m = &scan->machine;
    PyObject *characters = subject_characters(&scan->subject), *list = PyList_New(0);
    Py_ssize_t *spare = NULL, count = 0, last = 0, length = m->text.length;
    Result result = list ? FOUND : FAILED;
    iterator->anchoring = SEARCH;
    while (result == FOUND && (!limit || count < limit) &&
           (result = advance(iterator, count)) == FOUND && m->registers[0] < length) {
        if (m->registers[1] == last)
            continue;
        const Py_ssize_t *slots = finished_slots(scan, &spare);
        bool ok = slots && append(list, slice_joined(characters, last, slots[0]));
        for (Py_ssize_t i = 2; ok && i < m->slot_count; i += 2)
            ok = append(list, group_text(&scan->subject, slots + i, Py_None));
        if (ok)
            last = slots[1];
        result = ok ? FOUND : FAILED;
        count++;
    }
    PyMem_Free(spare);
    bool no_pieces = length == 0 && result == FOUND && limit >= 0;
    if (result == FAILED || (!no_pieces && !append(list, slice_joined(characters, last, length))))
        Py_CLEAR(list);
    return list;
}

/* A string under construction, as wide as the widest piece so far. */
typedef struct {
    char *data;
    Py_ssize_t length, capacity;
    int width;
} Buffer;

static void copy_characters(char *to, int to_width, Text from, Py_ssize_t start, Py_ssize_t count) {
    if (to_width == from.width)
        memcpy(to, (const char *)from.data + start * from.width, count * from.width);
    else
        for (Py_ssize_t i = 0; i < count; i++)
            PyUnicode_WRITE(to_width, to, i, read_char(from.data, from.width, start + i));
}

static bool buffer_write(Buffer *buffer, Text text, Py_ssize_t start, Py_ssize_t end) {
    Py_ssize_t count = end - start;
    if (start < 0 || count <= 0)
        return true;
    if (RARELY(count > buffer->capacity - buffer->length || text.width > buffer->width)) {
        int width = Py_MAX(buffer->width, text.width);
        Py_ssize_t capacity = Py_MAX(buffer->capacity, 2 * (buffer->length + count));
        char *data = capacity > PY_SSIZE_T_MAX / 16 ? NULL : PyMem_Malloc(capacity * width);
        if (!data) {
            PyErr_NoMemory();
            return false;
        }
        if (buffer->data)
            copy_characters(data, width, (Text){buffer->data, 0, buffer->width}, 0, buffer->length);
        PyMem_Free(buffer->data);
        *buffer = (Buffer){data, buffer->length, capacity, width};
    }
    copy_characters(buffer->data + buffer->length * buffer->width, buffer->width, text, start,
                    count);
    buffer->length += count;
    return true;
}

static bool write_string(Buffer *buffer, PyObject *string) {
    Py_ssize_t length = PyUnicode_GetLength(string);
    return length >= 0 && buffer_write(buffer, text_of(string), 0, length);
}

/* A template is a tuple of strings, and of tuples of the groups that share a name. */
static bool write_template(Buffer *buffer, Scan *scan, PyObject *template, Py_ssize_t **spare) {
    const Py_ssize_t *slots = scan->machine.registers;
    GroupState state = scan->groups;
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(template); i++) {
        PyObject *piece = PyTuple_GET_ITEM(template, i);
        if (PyUnicode_Check(piece)) {
            if (!write_string(buffer, piece))
                return false;
            continue;
        }
        if (RARELY(state != GROUPS_READY) &&
            !groups_are_ready(scan->searcher, state, slots, piece)) {
            if (!(slots = finished_slots(scan, spare)))
                return false;
            state = GROUPS_READY;
        }
        Py_ssize_t number = group_among(piece, slots, scan->searcher->group_count);
        Text text = scan->machine.text;
        if (number < 0 || !buffer_write(buffer, text, slots[2 * number],
                                        Py_MIN(slots[2 * number + 1], text.length)))
            return false;
    }
    return true;
}

static bool write_call(Buffer *buffer, Iterator *iterator, PyObject *function) {
    PyObject *match = match_new(&iterator->scan, iterator);
    PyObject *result = match ? PyObject_CallOneArg(function, match) : NULL;
    if (result && result != Py_None && !PyUnicode_Check(result)) {
        PyErr_Format(PyExc_TypeError, "the replacement function must return a str, not %s",
                     Py_TYPE(result)->tp_name);
        Py_CLEAR(result);
    }
    bool written = result && (result == Py_None || write_string(buffer, result));
    Py_XDECREF(result);
    Py_XDECREF(match);
    return written;
}

/* `replacement` is a plain string, a template or a function. */
PyObject *substitute(Iterator *iterator, PyObject *replacement, Py_ssize_t limit,
                     Py_ssize_t *count) {
    Scan *scan = &iterator->scan;
    Text text = scan->machine.text;
    Buffer buffer = {NULL, 0, text.length + 16, 0};
    Py_ssize_t *spare = NULL, last = 0;
    Result result = FOUND;
    for (*count = 0; result == FOUND && (!limit || *count < limit); ++*count) {
        if ((result = advance(iterator, *count)) != FOUND)
            break;
        bool ok = buffer_write(&buffer, text, last, scan->machine.registers[0]);
        last = scan->machine.registers[1];
        ok = ok &&
             (PyUnicode_Check(replacement)      ? write_string(&buffer, replacement)
              : PyTuple_CheckExact(replacement) ? write_template(&buffer, scan, replacement, &spare)
                                                : write_call(&buffer, iterator, replacement));
        result = ok ? FOUND : FAILED;
    }
    PyObject *string = NULL;
    if (result != FAILED && *count == 0)
        string = PyUnicode_FromObject(scan->subject.string);
    else if (result != FAILED && buffer_write(&buffer, text, last, text.length))
        string = PyUnicode_FromKindAndData(Py_MAX(buffer.width, 1), buffer.data, buffer.length);
    PyMem_Free(buffer.data);
    PyMem_Free(spare);
    return with_pairs_joined(string);
}
