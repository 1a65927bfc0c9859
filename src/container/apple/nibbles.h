/* A 5.25-inch disk whose tracks lie in the image as nibbles or bits, and are decoded when first used. */
#ifndef FLOP_CONTAINER_APPLE_NIBBLES_H
#define FLOP_CONTAINER_APPLE_NIBBLES_H

#include "container/apple/place.h"

enum {
    NIBBLE_MAX_TRACKS = 40
};

/* Sets the disk's state and geometry from NIBBLE_MAX_TRACKS places. False if no track has a sector. */
bool nibbles_open(struct disk *disk, const struct track_place *places, bool whole_bytes);

/* Where a track is. A container that stores a flux track anew as the same bits changes this. */
struct track_place *nibbles_place(struct disk *disk, unsigned track);

/* The members of `struct container` of the same names. */
void nibbles_close(struct disk *disk);
struct sector nibbles_inspect(struct disk *disk, uint32_t index);
const uint8_t *nibbles_read(struct disk *disk, uint32_t index);
int nibbles_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error);

/* Why the middle track, where every DOS starts to read, has no sectors; NULL if it has some. */
const char *nibbles_obstacle(struct disk *disk);

/* EINVAL if the disk has more tracks than a drive can reach. */
int nibbles_check_fit(const struct disk *from, struct error *error);

/* Opens `size` bytes at `offset` as NIB tracks, as nibbles_open() does. */
bool nib_open_at(struct disk *disk, size_t offset, size_t size);

#endif
