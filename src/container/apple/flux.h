/* A track that a WOZ stores as the times between pulses. */
#ifndef FLOP_CONTAINER_APPLE_FLUX_H
#define FLOP_CONTAINER_APPLE_FLUX_H

#include "base/buf.h"

enum {
    FLUX_FLOPPY_CELLS = 51000 /* in a turn of a 5.25-inch disk */
};

/* Fills `bits`, an empty buffer, with one turn of the track, and returns how many bits that is. Gives 0 for
 * timings that are no track's. The length of a cell comes from about how many a turn has, since writers
 * disagree on the length of a tick. */
uint32_t flux_to_bits(struct span timings, uint32_t cells_a_turn, struct buf *bits);

#endif
