/* A 3.5-inch disk whose tracks lie in the image as bits or flux, and are decoded when first used. Its blocks
 * run through side 0 of a track, then side 1, then the next track.
 *
 * A place is twice the track plus the side. */
#ifndef FLOP_CONTAINER_APPLE_MICRO_H
#define FLOP_CONTAINER_APPLE_MICRO_H

#include "container/apple/place.h"

enum {
    MICRO_TRACKS = 80,
    MICRO_PLACES = 2 * MICRO_TRACKS,
    MICRO_NEW_SIZE = 19 * 512, /* bytes that hold any track that micro_build() makes */
};

/* Sets the disk's state and geometry from MICRO_PLACES places. */
void micro_open(struct disk *disk, const struct track_place *places);

/* The place that holds a block, and where that is in the image. A container that stores a flux track anew as
 * the same bits changes the latter. */
unsigned micro_place_of(const struct disk *disk, uint32_t block);
struct track_place *micro_place(struct disk *disk, unsigned place);

/* How many bits a drive writes in one turn there. */
uint32_t micro_track_bits(unsigned place);

/* As the members of `struct container` of the same names. */
void micro_close(struct disk *disk);
struct sector micro_inspect(struct disk *disk, uint32_t block);
const uint8_t *micro_read(struct disk *disk, uint32_t block);
int micro_write(struct disk *disk, uint32_t block, const uint8_t *data, struct error *error);
const char *micro_obstacle(struct disk *disk);

/* EINVAL unless a disk of blocks has those of one side or of two. The next two take only such a disk. */
int micro_check_fit(const struct disk *from, struct error *error);
unsigned micro_sides(const struct disk *from);

/* Lays a track into MICRO_NEW_SIZE bytes of zeros, and returns how many bits it takes. */
uint32_t micro_build(struct disk *from, unsigned place, uint8_t *bits);

#endif
