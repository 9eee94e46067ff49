#include "view.h"

/* A block with nothing to change is copied by vector code. */
enum { BLOCK = 16 };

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

Py_ssize_t count_changes(Text text, bool unicode, const Meter *meter) {
    Py_ssize_t count = 0;
    for (Py_ssize_t pos = 0; text.width >= (unicode ? 2 : 4) && pos < text.length; pos += CHUNK) {
        if (pos && meter && meter_check(meter) < 0)
            return -1;
        Py_ssize_t end = Py_MIN(text.length, pos + CHUNK);
        count += !unicode          ? count_in(text, 4, false, pos, end)
                 : text.width == 2 ? count_in(text, 2, true, pos, end)
                                   : count_in(text, 4, true, pos, end);
    }
    return count;
}

/* Transcode `text` into `out`, and write the index there of each changed character to `starts`. */
SPECIALIZED int transcode_into(Text text, int width, bool unicode, void *restrict out,
                               Py_ssize_t *starts, const Meter *meter) {
    int out_width = unicode ? 4 : 2;
    for (Py_ssize_t i = 0, o = 0, blocks = 1; i < text.length; blocks++) {
        if (RARELY(blocks % (CHUNK / BLOCK) == 0) && meter && meter_check(meter) < 0)
            return -1;
        if (i + BLOCK < text.length &&
            !count_in((Text){text_between(text, i, i).data, BLOCK + 1, width}, width, unicode, 0,
                      BLOCK)) {
            for (int k = 0; k < BLOCK; k++)
                PyUnicode_WRITE(out_width, out, o + k, read_char(text.data, width, i + k));
            i += BLOCK, o += BLOCK;
            continue;
        }
        for (Py_ssize_t stop = Py_MIN(text.length, i + BLOCK); i < stop; i++) {
            Py_UCS4 c = read_char(text.data, width, i);
            if (RARELY(unicode ? i + 1 < text.length && is_pair(text.data, width, i)
                               : c > 0xFFFF)) {
                if (starts)
                    *starts++ = o;
                if (unicode) {
                    c = 0x10000 + ((c & 0x3FF) << 10) + (read_char(text.data, width, ++i) & 0x3FF);
                } else {
                    ((Py_UCS2 *)out)[o++] = (Py_UCS2)(0xD800 + ((c - 0x10000) >> 10));
                    c = 0xDC00 + (c & 0x3FF);
                }
            }
            PyUnicode_WRITE(out_width, out, o, c);
            o++;
        }
    }
    return 0;
}

/* Return `text` transcoded, which changes `count` characters. `starts` may be NULL. */
static PyObject *transcode(Text text, bool unicode, Py_ssize_t count, Py_ssize_t *starts,
                           const Meter *meter) {
    PyObject *result = unicode ? PyUnicode_New(text.length - count, 0x10FFFF)
                               : PyUnicode_New(text.length + count, 0xFFFF);
    if (!result)
        return NULL;
    void *out = PyUnicode_DATA(result);
    int status = !unicode          ? transcode_into(text, 4, false, out, starts, meter)
                 : text.width == 2 ? transcode_into(text, 2, true, out, starts, meter)
                                   : transcode_into(text, 4, true, out, starts, meter);
    if (status < 0)
        Py_CLEAR(result);
    return result;
}

PyObject *with_pairs_joined(PyObject *string) {
    Py_ssize_t count = string ? count_changes(text_of(string), true, NULL) : 0;
    if (RARELY(count))
        Py_SETREF(string, transcode(text_of(string), true, count, NULL, NULL));
    return string;
}

int view_of(Text text, Py_ssize_t offset, bool unicode, const Meter *meter, View **result) {
    text = text_between(text, offset, text.length);
    Py_ssize_t count = count_changes(text, unicode, meter);
    View *view = count > 0 ? PyObject_NewVar(View, meter->state->view_type, count) : NULL;
    if (view) {
        view->offset = offset;
        view->unicode = unicode;
        if (!(view->characters = transcode(text, unicode, count, view->starts, meter)))
            Py_CLEAR(view);
    }
    *result = view;
    return view || count == 0 ? 0 : -1;
}

/* Count the transcoded characters that start before `index`. Each moves later ones by `shift`. */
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
        return view->offset + index + changes_before(view, index, 0);
    return view->offset + index - changes_before(view, index - widen, 0);
}

Py_ssize_t view_from_text(const View *view, Py_ssize_t index) {
    Py_ssize_t shift = view->unicode ? 1 : -1;
    index -= view->offset;
    return index - shift * changes_before(view, index, shift);
}

static void view_dealloc(PyObject *self) {
    Py_XDECREF(((View *)self)->characters);
    free_instance(self);
}

static PyType_Slot type_slots[] = {{Py_tp_dealloc, view_dealloc}, {0}};

PyType_Spec view_spec = {
    .name = "ecmare.kernel.native.View",
    .basicsize = offsetof(View, starts),
    .itemsize = sizeof(Py_ssize_t),
    .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .slots = type_slots,
};
