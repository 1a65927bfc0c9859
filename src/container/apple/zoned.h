/* The fields on one side of a track of a 3.5-inch disk, whose five zones hold from 12 sectors down to 8.
 *
 * `track->number` is twice the track plus the side. */
#ifndef FLOP_CONTAINER_APPLE_ZONED_H
#define FLOP_CONTAINER_APPLE_ZONED_H

#include "container/apple/track.h"

enum {
    ZONED_MOST_SECTORS = 12,
    ZONED_TWO_SIDES = 0x20, /* in an address field's format */
};

struct zoned_content {
    unsigned found; /* how many address fields */
    uint8_t format;
    enum sector_state states[ZONED_MOST_SECTORS];
    uint8_t data[ZONED_MOST_SECTORS][APPLE_BLOCK_SIZE];
};

/* Finds and decodes the sectors. All are missing if the track's bits are NULL. */
void zoned_decode(const struct track *track, struct zoned_content *content);

/* Puts a new block into `copy`, a copy of the track's bits. The sector keeps its tag. */
void zoned_rewrite(const struct track *track, unsigned sector, const uint8_t *data, uint8_t *copy);

/* Fills `bits`, which are zeros, with a track that holds the disk's blocks from `first` on, flaws included.
 */
void zoned_build(const struct track *track, struct disk *from, uint32_t first, bool two_sides, uint8_t *bits);

#endif
