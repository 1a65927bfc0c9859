/* A 5.25-inch track that a WOZ stores as the times between pulses. */
#ifndef FLOP_CONTAINER_APPLE_FLUX_H
#define FLOP_CONTAINER_APPLE_FLUX_H

#include "base/buf.h"

/* Fills `bits`, an empty buffer, with one turn of the track, and returns how many bits that is. Gives 0 for
 * timings that are no track's. */
uint32_t flux_to_bits(struct span timings, struct buf *bits);

#endif
