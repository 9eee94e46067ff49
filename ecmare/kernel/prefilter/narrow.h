/* Folding characters to bytes. It is inline so as to be compiled both with AVX2 and without. */
#pragma once

#include "../support/common.h"

/* As `folded` in ecmare/sets/required.py, after its mapping of case beyond ASCII. */
static inline uint8_t narrowed(Py_UCS4 c) {
    uint8_t high = (uint8_t)(c >> 8 | c >> 16), byte = (uint8_t)c | (high ? 0x80 : 0);
    return byte | ((uint8_t)(byte - 'A') < 26 ? 0x20 : 0);
}

/* This loop has no branch, so that the compiler turns it into vector code. */
SPECIALIZED bool narrow_each(const void *data, int width, int length, uint8_t *restrict bytes) {
    uint8_t all = 0;
    for (int i = 0; i < length; i++)
        all |= bytes[i] = narrowed(read_char(data, width, i));
    return all < 0x80;
}

/* Narrow the first `length` characters of a text, and tell whether they are all ASCII. */
SPECIALIZED bool narrow(Text text, int length, uint8_t *bytes) {
    return text.width == 1   ? narrow_each(text.data, 1, length, bytes)
           : text.width == 2 ? narrow_each(text.data, 2, length, bytes)
                             : narrow_each(text.data, 4, length, bytes);
}
