/* Flux timings: each byte counts the ticks since the last pulse. */
#include "container/apple/flux.h"

#include "base/bytes.h"
#include "container/apple/track.h"

enum {
    CONTINUED = 255, /* the next byte adds to this one */
};

/* The track is a ring, so a gap that is unfinished at its end goes on at its start. */
static uint64_t unfinished_gap(struct span timings)
{
    uint64_t gap = 0;
    for (size_t i = timings.size; i > 0 && timings.data[i - 1] == CONTINUED; i--) {
        gap += CONTINUED;
    }
    return gap;
}

uint32_t flux_to_bits(struct span timings, uint32_t cells_a_turn, struct buf *bits)
{
    if (timings.size > TRACK_MAX_BITS) {
        return 0;
    }
    uint64_t turn = 0;
    for (size_t i = 0; i < timings.size; i++) {
        turn += timings.data[i];
    }
    if (turn == 0) {
        return 0;
    }

    /* Rounding adds at most one cell to each gap. */
    uint8_t *cells = buf_extend(bits, pieces(cells_a_turn + timings.size, 8));
    uint32_t count = 0;
    uint64_t gap = unfinished_gap(timings);
    for (size_t i = 0; i < timings.size; i++) {
        gap += timings.data[i];
        if (timings.data[i] != CONTINUED) {
            uint32_t length = (uint32_t)((gap * cells_a_turn + turn / 2) / turn);
            count += MAX(length, 1);
            cells[(count - 1) / 8] |= (uint8_t)(0x80 >> (count - 1) % 8);
            gap = 0;
        }
    }
    buf_resize(bits, pieces(count, 8));
    return count;
}
