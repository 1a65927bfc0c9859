/* An image in memory, opened as one Atari container. */
#ifndef FLOP_TESTS_CONTAINER_ATARI_MEDIUM_H
#define FLOP_TESTS_CONTAINER_ATARI_MEDIUM_H

#include "support/test.h"

#include "base/bytes.h"
#include "container/atari/atari.h"

struct medium {
    struct buf bytes; /* what a test has built */
    struct image *image;
    struct disk *disk;
    struct error error;
};

/* Opens a copy of the bytes, in place of any that is open. */
int medium_open(struct medium *medium, const struct container *container);

/* Whether the first `size` bytes of the sector of this number can be read, and are all `value`. */
bool medium_holds(struct medium *medium, uint32_t number, size_t size, uint8_t value);

void medium_free(struct medium *medium);

#endif
