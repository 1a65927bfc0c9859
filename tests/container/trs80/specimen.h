/* Small TRS-80 images with no file system, in which every byte of a sector is the low byte of its index. */
#ifndef FLOP_TESTS_CONTAINER_TRS80_SPECIMEN_H
#define FLOP_TESTS_CONTAINER_TRS80_SPECIMEN_H

#include "support/test.h"

#include "base/bytes.h"
#include "container/trs80/trs80.h"

struct specimen {
    struct buf bytes; /* for the test to damage before specimen_open() */
    struct image *image;
    struct disk *disk;
    struct error error;
};

/* Sectors of 256 bytes from 0: 10 a track in single density and 18 in double. */
struct geometry specimen_geometry(unsigned tracks, unsigned sides, bool double_density);

/* Fills `bytes`. Track 17 gets the directory's mark. */
struct specimen specimen_make(const struct container *container, struct geometry geometry);

/* Opens `bytes` afresh, and gives the container's answer. */
int specimen_open(struct specimen *specimen, const struct container *container);

/* Fills a sector and commits it, and copies the image back to `bytes`. */
void specimen_write(struct specimen *specimen, uint32_t index, uint8_t fill);

/* Replaces `bytes` with the open disk in another container, and opens that. Gives the answer of `create`. */
int specimen_convert(struct specimen *specimen, const struct container *container);

bool specimen_holds(struct specimen *specimen, uint32_t index, uint8_t fill);
enum sector_state specimen_state(struct specimen *specimen, uint32_t index);
void specimen_free(struct specimen *specimen);

#endif
