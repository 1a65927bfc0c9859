/* Four independent lanes of multiply and rotate, so that the processor can overlap them. */
#include "image/checksum.h"

#include "base/bytes.h"

enum {
    WORD = 8,
    STRIPE = 4 * WORD,
};

/* The fractions of the golden ratio and of the square root of three. */
static const uint64_t spread = 0x9e3779b97f4a7c15U;
static const uint64_t scatter = 0xbb67ae8584caa73bU;

static uint64_t mix(uint64_t state, uint64_t word)
{
    state += word * spread;
    return (state << 31 | state >> 33) * scatter;
}

uint64_t checksum(struct span bytes, uint64_t seed)
{
    uint64_t lanes[] = {mix(1, seed), mix(2, seed), mix(3, seed), mix(4, seed)};
    uint64_t sum = bytes.size;
    size_t at = 0;

    for (; bytes.size - at >= STRIPE; at += STRIPE) {
        lanes[0] = mix(lanes[0], get_le64(bytes.data + at));
        lanes[1] = mix(lanes[1], get_le64(bytes.data + at + WORD));
        lanes[2] = mix(lanes[2], get_le64(bytes.data + at + 2 * WORD));
        lanes[3] = mix(lanes[3], get_le64(bytes.data + at + 3 * WORD));
    }
    for (size_t lane = 0; lane < COUNT_OF(lanes); lane++) {
        sum = mix(sum, lanes[lane]);
    }
    for (; at < bytes.size; at++) {
        sum = mix(sum, bytes.data[at]);
    }
    return sum ^ sum >> 32;
}
