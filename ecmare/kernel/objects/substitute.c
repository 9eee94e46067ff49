/* The loop of `sub`. It makes no match objects unless the replacement is a function. */
#include "objects.h"

/* Pieces of a template, as in ecmare/api/re_templates.py: the text on each side of the match. */
enum { BEFORE = 0, AFTER = 1 };
enum { PIECES_PER_CHECK = 16 };

/* A string under construction, as wide as the widest piece so far. */
typedef struct {
    char *data;
    Py_ssize_t length, capacity;
    int width;
    Py_ssize_t pieces; /* The gaps and replacements so far, by which `re` names a wrong one. */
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
        *buffer = (Buffer){data, buffer->length, capacity, width, buffer->pieces};
    }
    copy_characters(buffer->data + buffer->length * buffer->width, buffer->width, text, start,
                    count);
    buffer->length += count;
    return true;
}

/* `string` is a str or bytes. */
static bool write_string(Buffer *buffer, PyObject *string) {
    Text text = PyBytes_Check(string) ? bytes_of(string, NULL) : text_of(string);
    return buffer_write(buffer, text, 0, text.length);
}

/* A template's pieces are strings, BEFORE, AFTER, and tuples of the groups that share a name. */
static bool write_template(Buffer *buffer, Iterator *iterator, PyObject *template) {
    Scan *scan = &iterator->scan;
    Text text = scan->machine.text;
    const Py_ssize_t *slots = scan->machine.registers;
    bool ready = scan->groups == GROUPS_READY;
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(template); i++) {
        if (RARELY(i % PIECES_PER_CHECK == PIECES_PER_CHECK - 1) && meter_check(&scan->meter) < 0)
            return false;
        PyObject *piece = PyTuple_GET_ITEM(template, i);
        if (PyUnicode_Check(piece)) {
            if (!write_string(buffer, piece))
                return false;
            continue;
        }
        if (RARELY(PyLong_Check(piece))) {
            bool after = PyLong_AsLong(piece) == AFTER;
            if (!buffer_write(buffer, text, after ? slots[1] : 0, after ? text.length : slots[0]))
                return false;
            continue;
        }
        Py_ssize_t number = group_among(piece, slots, scan->searcher->group_count);
        if (RARELY(!ready) && number > 0) {
            if (!(slots = iterator_slots(iterator)))
                return false;
            ready = true;
            number = group_among(piece, slots, scan->searcher->group_count);
        }
        if (number < 0 || !buffer_write(buffer, text, slots[2 * number],
                                        Py_MIN(slots[2 * number + 1], text.length)))
            return false;
    }
    return true;
}

static bool write_call(Buffer *buffer, Iterator *iterator, PyObject *function, Turn *turn) {
    PyObject *match = match_new(&iterator->scan, iterator);
    const Searcher *searcher = iterator->scan.searcher;
    turn_end(turn);
    PyObject *result = match ? PyObject_CallOneArg(function, match) : NULL;
    turn_begin(turn, searcher);
    Text text = {0};
    Export *export = NULL;
    bool written = result &&
                   (result == Py_None ||
                    read_text(searcher->state, result, searcher->is_bytes,
                              "what the replacement function returns", &text, &export) == 0) &&
                   buffer_write(buffer, text, 0, text.length);
    if (RARELY(!written) && result && searcher->mimics_re &&
        PyErr_ExceptionMatches(PyExc_TypeError))
        PyErr_Format(PyExc_TypeError, "sequence item %zd: expected %s, %s found", buffer->pieces,
                     searcher->is_bytes ? "a bytes-like object" : "str instance",
                     Py_TYPE(result)->tp_name);
    buffer->pieces += result != Py_None;
    Py_XDECREF(export);
    Py_XDECREF(result);
    Py_XDECREF(match);
    return written;
}

/* `replacement` is a plain string, a template or a function. */
PyObject *substitute(Iterator *iterator, PyObject *replacement, Py_ssize_t limit,
                     Py_ssize_t *count) {
    Scan *scan = &iterator->scan;
    Turn turn;
    turn_begin(&turn, scan->searcher);
    Result result = iterator_cover_all(iterator) < 0 ? FAILED : FOUND;
    Text text = scan->machine.text;
    Buffer buffer = {NULL, 0, text.length + 16, 0, 0};
    Py_ssize_t last = 0;
    bool is_plain = PyUnicode_Check(replacement) || PyBytes_Check(replacement);
    for (*count = 0; result == FOUND && (!limit || *count < limit); ++*count) {
        if ((result = iterator_advance(iterator)) != FOUND)
            break;
        bool ok = buffer_write(&buffer, text, last, scan->machine.registers[0]);
        buffer.pieces += last < scan->machine.registers[0];
        last = scan->machine.registers[1];
        ok = ok && (is_plain ? write_string(&buffer, replacement)
                    : PyTuple_CheckExact(replacement)
                        ? write_template(&buffer, iterator, replacement)
                        : write_call(&buffer, iterator, replacement, &turn));
        result = ok ? FOUND : FAILED;
    }
    turn_end(&turn);
    const Searcher *searcher = scan->searcher;
    PyObject *string = NULL;
    if (result != FAILED && *count == 0)
        string = searcher->is_bytes ? subject_bytes(searcher, &scan->subject, 0, text.length)
                                    : PyUnicode_FromObject(scan->subject.string);
    else if (result != FAILED && buffer_write(&buffer, text, last, text.length))
        string = searcher->is_bytes ? PyBytes_FromStringAndSize(buffer.data, buffer.length)
                                    : PyUnicode_FromKindAndData(Py_MAX(buffer.width, 1),
                                                                buffer.data, buffer.length);
    PyMem_Free(buffer.data);
    return searcher->is_bytes || searcher->verbatim ? string : with_pairs_joined(string);
}
