/* Where a track of bits or of flux timings lies in an image, and getting its bits out and back in. */
#ifndef FLOP_CONTAINER_APPLE_PLACE_H
#define FLOP_CONTAINER_APPLE_PLACE_H

#include "container/apple/track.h"

struct track_place {
    size_t offset;
    uint32_t bit_count; /* 0 if the image lacks the track, or holds it as flux */
    uint32_t flux_size; /* not 0: the track is this many bytes of timings, and cannot be written */
};

/* Sets the track's bits and their count. They are NULL unless the image holds them as bits. */
void place_find(struct image *image, const struct track_place *place, struct track *track);

/* The same, but flux timings become bits in `scratch`, an empty buffer that the caller frees. */
void place_load(struct image *image, const struct track_place *place, uint32_t cells_a_turn,
                struct track *track, struct buf *scratch);

/* Writes what `copy` has changed of a track from place_find(). */
int place_store(struct image *image, const struct track_place *place, const struct track *track,
                const uint8_t *copy);

/* Whether one of the places has bytes in common with this one, other than as the very same bits. */
bool place_overlaps(const struct track_place *place, const struct track_place *places, size_t count);

#endif
