/* The operations that vector.c needs, in AVX2. */
#pragma once

#include "../support/charset.h"
#include <immintrin.h>

#define VECTOR __attribute__((target("avx2,bmi,bmi2")))

enum { BLOCK = 32 };
typedef __m256i Block;

/* Narrow 32 characters to bytes: to their low bytes, or to at most 255 if `saturate`.
 * Packing leaves them shuffled, the same way for every load. `mask_in_order` undoes it. */
VECTOR SPECIALIZED Block load_block(const char *at, int width, bool saturate) {
    const __m256i *from = (const __m256i *)at;
    __m256i a = _mm256_loadu_si256(from);
    if (width == 1)
        return a;
    __m256i b = _mm256_loadu_si256(from + 1), top = _mm256_set1_epi16(0xFF);
    if (width == 4) {
        __m256i c = _mm256_loadu_si256(from + 2), d = _mm256_loadu_si256(from + 3);
        __m256i keep = _mm256_set1_epi32(saturate ? -1 : 0xFF);
        a = _mm256_packus_epi32(a & keep, b & keep);
        b = _mm256_packus_epi32(c & keep, d & keep);
    }
    if (saturate)
        return _mm256_packus_epi16(_mm256_min_epu16(a, top), _mm256_min_epu16(b, top));
    return width == 4 ? _mm256_packus_epi16(a, b) : _mm256_packus_epi16(a & top, b & top);
}

/* One bit for each character, set where its byte is not zero. */
VECTOR SPECIALIZED uint32_t mask_in_order(Block bytes, int width) {
    if (width == 2)
        bytes = _mm256_permute4x64_epi64(bytes, 0xD8);
    if (width == 4)
        bytes = _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()));
}

VECTOR SPECIALIZED Block load_table(const uint8_t *table) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
}

VECTOR SPECIALIZED Block look_up_nibbles(Block bytes, Block low, Block high) {
    __m256i nibble = _mm256_set1_epi8(15);
    return _mm256_shuffle_epi8(low, bytes & nibble) &
           _mm256_shuffle_epi8(high, _mm256_srli_epi16(bytes, 4) & nibble);
}

VECTOR SPECIALIZED bool any_set(Block bytes) {
    return !_mm256_testz_si256(bytes, bytes);
}

VECTOR SPECIALIZED Block equal_bytes(Block a, Block b) {
    return _mm256_cmpeq_epi8(a, b);
}

VECTOR SPECIALIZED Block filled_with(uint8_t byte) {
    return _mm256_set1_epi8((char)byte);
}

/* Most runs are short, so half a block at a time suits them. */
VECTOR SPECIALIZED __m128i load_half_block(const char *at, int width) {
    const __m128i *from = (const __m128i *)at;
    __m128i a = _mm_loadu_si128(from);
    if (width == 1)
        return a;
    __m128i b = _mm_loadu_si128(from + 1), top = _mm_set1_epi16(0xFF);
    if (width == 4) {
        a = _mm_packus_epi32(a, b);
        b = _mm_packus_epi32(_mm_loadu_si128(from + 2), _mm_loadu_si128(from + 3));
    }
    return _mm_packus_epi16(_mm_min_epu16(a, top), _mm_min_epu16(b, top));
}

/* Count how many of 16 characters in a row are surely in `set`. */
VECTOR SPECIALIZED int count_members(const CharSet *set, const uint8_t *ascii_rows, const char *at,
                                     int width) {
    __m128i low = _mm_loadu_si128((const __m128i *)set->nibbles);
    __m128i high = _mm_loadu_si128((const __m128i *)ascii_rows);
    __m128i bytes = load_half_block(at, width);
    __m128i members = _mm_shuffle_epi8(low, bytes) &
                      _mm_shuffle_epi8(high, _mm_srli_epi16(bytes, 4) & _mm_set1_epi8(15));
    int others = _mm_movemask_epi8(_mm_cmpeq_epi8(members, _mm_setzero_si128()));
    others &= ~(_mm_movemask_epi8(bytes) & (set->all_beyond_ascii ? 0xFFFF : 0));
    return __builtin_ctz(others | 1 << 16);
}
