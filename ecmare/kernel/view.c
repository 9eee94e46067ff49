#include "view.h"

/* Repeated calls on one long text, as in a tokenizer's loop, share its view. */
enum { RECENT_COUNT = 4, WORTH_KEEPING = 256 };
static View *recent[RECENT_COUNT];
static unsigned next_recent;

SPECIALIZED bool is_pair(const void *data, int width, Py_ssize_t index) {
    return (read_char(data, width, index) >> 10 == 0xD800 >> 10) &
           (read_char(data, width, index + 1) >> 10 == 0xDC00 >> 10);
}

/* These loops have no branch, so that the compiler turns them into vector code. */
SPECIALIZED Py_ssize_t count_in(Text text, int width, bool unicode, Py_ssize_t pos,
                                Py_ssize_t end) {
    uint32_t count = 0;
    if (unicode)
        for (end = Py_MIN(end, text.length - 1); pos < end; pos++)
            count += is_pair(text.data, width, pos);
    else
        for (; pos < end; pos++)
            count += read_char(text.data, width, pos) > 0xFFFF;
    return count;
}

/* Count the characters to transcode. `meter` may be NULL. */
static Py_ssize_t count_changes(Text text, bool unicode, const Meter *meter) {
    Py_ssize_t count = 0;
    for (Py_ssize_t pos = 0; text.width > 1 && pos < text.length; pos += CHUNK) {
        if (pos && meter && meter_check(meter) < 0)
            return -1;
        Py_ssize_t end = Py_MIN(text.length, pos + CHUNK);
        count += text.width == 2 ? count_in(text, 2, unicode, pos, end)
                                 : count_in(text, 4, unicode, pos, end);
    }
    return count;
}

/* Write the other spelling of `text`, which has `count` changes. `starts` may be NULL. */
static PyObject *transcode(Text text, bool unicode, Py_ssize_t count, Py_ssize_t *starts,
                           const Meter *meter) {
    PyObject *result = unicode ? PyUnicode_New(text.length - count, 0x10FFFF)
                               : PyUnicode_New(text.length + count, 0xFFFF);
    if (!result)
        return NULL;
    Py_UCS4 *points = PyUnicode_DATA(result);
    Py_UCS2 *units = PyUnicode_DATA(result);
    for (Py_ssize_t i = 0, out = 0; i < text.length; i++, out++) {
        Py_UCS4 c = read_char(text.data, text.width, i);
        if (RARELY(unicode ? i + 1 < text.length && is_pair(text.data, text.width, i)
                           : c > 0xFFFF)) {
            if (starts)
                *starts++ = out;
            if (unicode) {
                c = 0x10000 + ((c & 0x3FF) << 10) + (read_char(text.data, text.width, ++i) & 0x3FF);
            } else {
                units[out++] = (Py_UCS2)(0xD800 + ((c - 0x10000) >> 10));
                c = 0xDC00 + (c & 0x3FF);
            }
        }
        if (unicode)
            points[out] = c;
        else
            units[out] = (Py_UCS2)c;
        if (RARELY((unicode ? out : i) % CHUNK == CHUNK - 1) && meter && meter_check(meter) < 0) {
            Py_DECREF(result);
            return NULL;
        }
    }
    return result;
}

PyObject *with_pairs_joined(PyObject *string) {
    Py_ssize_t count = string ? count_changes(text_of(string), true, NULL) : 0;
    if (RARELY(count))
        Py_SETREF(string, transcode(text_of(string), true, count, NULL, NULL));
    return string;
}

static View *recall(PyObject *text, bool unicode) {
    for (int i = 0; i < RECENT_COUNT; i++) {
        if (recent[i] && recent[i]->text == text && recent[i]->unicode == unicode)
            return (View *)Py_NewRef(recent[i]);
        if (recent[i] && Py_REFCNT(recent[i]->text) == 1) /* Nobody can ask for it again. */
            Py_CLEAR(recent[i]);
    }
    return NULL;
}

int view_of(PyObject *text, bool unicode, const Meter *meter, View **result) {
    bool keep = PyUnicode_GET_LENGTH(text) >= WORTH_KEEPING;
    View *view = keep ? recall(text, unicode) : NULL;
    *result = NULL;
    if (!view) {
        Py_ssize_t count = count_changes(text_of(text), unicode, meter);
        if (count < 0 || (count == 0 && !keep))
            return (int)count;
        if (!(view = PyObject_NewVar(View, &ViewType, count)))
            return -1;
        view->text = Py_NewRef(text);
        view->unicode = unicode;
        view->characters = NULL;
        if (count &&
            !(view->characters = transcode(text_of(text), unicode, count, view->starts, meter))) {
            Py_DECREF(view);
            return -1;
        }
        if (keep) {
            next_recent = (next_recent + 1) % RECENT_COUNT;
            Py_XSETREF(recent[next_recent], (View *)Py_NewRef(view));
        }
    }
    if (view->characters)
        *result = view;
    else
        Py_DECREF(view);
    return 0;
}

void view_forget_all(void) {
    for (int i = 0; i < RECENT_COUNT; i++)
        Py_CLEAR(recent[i]);
}

/* Count the transcoded characters that start before `index`. Each shifts those after it by `shift`.
 */
static Py_ssize_t changes_before(const View *view, Py_ssize_t index, Py_ssize_t shift) {
    Py_ssize_t low = 0, high = Py_SIZE(view);
    while (low < high) {
        Py_ssize_t middle = low + (high - low) / 2;
        if (view->starts[middle] + middle * shift < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Py_ssize_t view_to_text(const View *view, Py_ssize_t index, bool widen) {
    if (view->unicode)
        return index + changes_before(view, index, 0);
    return index - changes_before(view, index - widen, 0);
}

Py_ssize_t view_from_text(const View *view, Py_ssize_t index) {
    Py_ssize_t shift = view->unicode ? 1 : -1;
    return index - shift * changes_before(view, index, shift);
}

static void view_dealloc(PyObject *self) {
    Py_DECREF(((View *)self)->text);
    Py_XDECREF(((View *)self)->characters);
    PyObject_Free(self);
}

PyTypeObject ViewType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "ecmare.kernel.native.View",
    .tp_basicsize = offsetof(View, starts),
    .tp_itemsize = sizeof(Py_ssize_t),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = view_dealloc,
};
