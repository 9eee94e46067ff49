#include "offsets.h"
#include "view.h"

enum {
    BOOKMARK_COUNT = 32,
    SHORT_TEXT = 1024,
    /* Hashing a text costs about as much as counting through it this many times. */
    PASSES_PER_HASH = 16,
};

/* An index with its offset, from which the next conversion counts. Another text may come to have
 * the same address, so a bookmark is trusted only with the same length and hash. Python caches a
 * text's hash, which is asked for once counting has cost as much as hashing would. */
typedef struct {
    const void *address;
    Py_ssize_t length, index, offset;
    Py_hash_t hash; /* -1 until it has been asked for. */
    int64_t counted;
    bool has_no_pair;
} Bookmark;

struct Bookmarks {
    Bookmark each[BOOKMARK_COUNT];
    unsigned next;
};

/* Return a bookmark that is right for `string`. It is `spare` where none is worth keeping. */
static Bookmark *bookmark_for(Bookmarks **bookmarks, PyObject *string, Bookmark *spare) {
    Py_ssize_t length = PyUnicode_GET_LENGTH(string);
    *spare = (Bookmark){string, length, 0, 0, -1, 0, false};
    if (length <= SHORT_TEXT ||
        (!*bookmarks && !(*bookmarks = PyMem_Calloc(1, sizeof **bookmarks))))
        return spare;
    Bookmark *mark = (*bookmarks)->each, *end = mark + BOOKMARK_COUNT;
    while (mark < end && mark->address != string)
        mark++;
    if (mark == end)
        mark = &(*bookmarks)->each[(*bookmarks)->next++ % BOOKMARK_COUNT];
    if (mark->address != string || mark->length != length ||
        (mark->hash != -1 && mark->hash != ((PyASCIIObject *)string)->hash)) {
        *mark = *spare;
    } else if (mark->hash == -1) {
        mark->index = mark->offset = 0;
        mark->has_no_pair = false;
        if (mark->counted / PASSES_PER_HASH > length)
            mark->hash = PyUnicode_Type.tp_hash(string);
    }
    return mark;
}

static void move_to(Bookmark *mark, Text text, Py_ssize_t index) {
    Text passed = text_between(text, Py_MIN(index, mark->index), Py_MAX(index, mark->index));
    Py_ssize_t units = passed.length + count_changes(passed, false, NULL);
    mark->offset += index > mark->index ? units : -units;
    mark->counted += passed.length;
    mark->index = index;
}

Py_ssize_t offset_of_index(Bookmarks **bookmarks, PyObject *string, Py_ssize_t index) {
    if (PyUnicode_KIND(string) < 4)
        return index;
    Bookmark spare, *mark = bookmark_for(bookmarks, string, &spare);
    if (index < mark->index / 2)
        mark->index = mark->offset = 0;
    move_to(mark, text_of(string), index);
    return mark->offset;
}

Py_ssize_t index_of_offset(Bookmarks **bookmarks, PyObject *string, Py_ssize_t offset, bool *half) {
    Text text = text_of(string);
    *half = false;
    if (text.width < 4)
        return Py_MIN(offset, text.length + 1);
    Bookmark spare, *mark = bookmark_for(bookmarks, string, &spare);
    if (offset < mark->offset) /* A character is at least one unit, so this is far enough back. */
        move_to(mark, text, Py_MAX(0, mark->index - (mark->offset - offset)));
    /* A character is at most two units, so no stride but the last can overshoot. */
    while (mark->offset < offset && mark->index < text.length)
        move_to(mark, text,
                mark->index +
                    Py_MIN(text.length - mark->index, Py_MAX(1, (offset - mark->offset) / 2)));
    *half = mark->offset > offset;
    return mark->index - *half + (mark->offset < offset);
}

PyObject *whole_text_joined(Bookmarks **bookmarks, PyObject *string) {
    Bookmark spare, *mark = bookmark_for(bookmarks, string, &spare);
    if (!mark->has_no_pair) {
        mark->counted += mark->length;
        mark->has_no_pair = count_changes(text_of(string), true, NULL) == 0;
    }
    PyObject *exact = PyUnicode_FromObject(string);
    return mark->has_no_pair ? exact : with_pairs_joined(exact);
}
