/* The operations that vector.c needs, in NEON, which every aarch64 processor has. */
#pragma once

#include "../support/charset.h"
#include <arm_neon.h>

#define VECTOR

enum { BLOCK = 16 };
typedef uint8x16_t Block;

SPECIALIZED uint16x8_t load_eight(const char *at, int width, bool saturate) {
    if (width == 2)
        return vld1q_u16((const uint16_t *)at);
    uint32x4_t a = vld1q_u32((const uint32_t *)at), b = vld1q_u32((const uint32_t *)at + 4);
    return saturate ? vqmovn_high_u32(vqmovn_u32(a), b) : vmovn_high_u32(vmovn_u32(a), b);
}

/* Narrow 16 characters to bytes: to their low bytes, or to at most 255 if `saturate`. */
SPECIALIZED Block load_block(const char *at, int width, bool saturate) {
    if (width == 1)
        return vld1q_u8((const uint8_t *)at);
    uint16x8_t a = load_eight(at, width, saturate), b = load_eight(at + 8 * width, width, saturate);
    return saturate ? vqmovn_high_u16(vqmovn_u16(a), b) : vmovn_high_u16(vmovn_u16(a), b);
}

/* One bit for each character, set where its byte is not zero. */
SPECIALIZED uint32_t mask_in_order(Block bytes, int Py_UNUSED(width)) {
    const Block weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    Block bits = vtstq_u8(bytes, bytes) & weights;
    return vaddv_u8(vget_low_u8(bits)) | (uint32_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

SPECIALIZED Block load_table(const uint8_t *table) {
    return vld1q_u8(table);
}

SPECIALIZED Block equal_bytes(Block a, Block b) {
    return vceqq_u8(a, b);
}

SPECIALIZED Block filled_with(uint8_t byte) {
    return vdupq_n_u8(byte);
}

SPECIALIZED Block look_up_nibbles(Block bytes, Block low, Block high) {
    return vqtbl1q_u8(low, bytes & filled_with(15)) & vqtbl1q_u8(high, vshrq_n_u8(bytes, 4));
}

SPECIALIZED bool any_set(Block bytes) {
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpmaxq_u8(bytes, bytes)), 0) != 0;
}

/* Count how many of 16 characters in a row are surely in `set`. */
SPECIALIZED int count_members(const CharSet *set, const uint8_t *ascii_rows, const char *at,
                              int width) {
    Block bytes = load_block(at, width, true);
    Block members = look_up_nibbles(bytes, load_table(set->nibbles), load_table(ascii_rows)) |
                    (bytes & filled_with(set->all_beyond_ascii ? 0x80 : 0));
    /* Narrowing leaves four bits for each character. */
    uint8x8_t halves = vshrn_n_u16(vreinterpretq_u16_u8(vceqzq_u8(members)), 4);
    uint64_t others = vget_lane_u64(vreinterpret_u64_u8(halves), 0);
    return others ? __builtin_ctzll(others) / 4 : 16;
}
