/* Apple images in memory, in which every sector has bytes of its own. */
#ifndef FLOP_TESTS_CONTAINER_APPLE_SAMPLE_H
#define FLOP_TESTS_CONTAINER_APPLE_SAMPLE_H

#include "support/test.h"

#include "container/apple/apple.h"

enum {
    SAMPLE_VOLUME = 42,
    SAMPLE_NIB_TRACK = 6656,
};

struct buf sample_image(const struct container *container, unsigned tracks, unsigned sectors);

/* Opens a copy of the bytes, and frees them. */
struct disk *sample_open(const struct container *container, struct buf *bytes);

/* What opening the bytes gives, which are then freed. */
int sample_refusal(const struct container *container, struct buf *bytes, struct error *error);

/* A copy of the disk's image. */
struct buf sample_bytes(struct disk *disk);

/* Closes the disk and opens what its image holds. */
struct disk *sample_reopen(struct disk *disk);
void sample_close(struct disk *disk);

/* Commits to a sector the bytes that a new sample has in sector `like`. */
void sample_write(struct disk *disk, uint32_t index, uint32_t like);
bool sample_holds(struct disk *disk, uint32_t index, uint32_t like);

/* How many sectors hold what they hold in a new sample. */
unsigned sample_count_intact(struct disk *disk);

/* The offset of the first data prologue on a track of a NIB image, which is that of sector 0. */
size_t sample_data_field(const struct buf *nib, unsigned track);

#endif
