/* Reading bytes in place. An Export holds a Py_buffer, so its owner cannot resize or close it. */
#pragma once

#include "../support/state.h"

typedef struct {
    PyObject_HEAD
    Py_buffer buffer;
} Export;

extern PyType_Spec export_spec;

/* Set `*text` to the bytes of `object`, and `*export` to a new reference to what keeps them there,
 * or to NULL if they can never move. `what` names the object in a TypeError. */
int read_bytes(const ModuleState *state, PyObject *object, const char *what, Text *text,
               Export **export);

/* Return the bytes of an object that `read_bytes` has taken. */
static inline Text bytes_of(PyObject *object, const Export *export) {
    if (!export)
        return (Text){PyBytes_AS_STRING(object), PyBytes_GET_SIZE(object), 1};
    return (Text){export->buffer.len ? export->buffer.buf : "", export->buffer.len, 1};
}

/* As `read_bytes`, but for a str unless `is_bytes`. */
static inline int read_text(const ModuleState *state, PyObject *object, bool is_bytes,
                            const char *what, Text *text, Export **export) {
    *export = NULL;
    if (RARELY(is_bytes))
        return read_bytes(state, object, what, text, export);
    if (check_text(object, what) < 0)
        return -1;
    *text = text_of(object);
    return 0;
}
