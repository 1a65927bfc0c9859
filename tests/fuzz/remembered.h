/* The disk on which the memory is fuzzed. */
#ifndef FLOP_TESTS_FUZZ_REMEMBERED_H
#define FLOP_TESTS_FUZZ_REMEMBERED_H

#include "volume/volume.h"

enum {
    REMEMBERED_FILES = 6 /* with a folder and what is in it */
};

/* Appends the image, and gives what flopfs remembers of it. */
void remembered_disk(struct buf *disk, struct buf *records);

/* Opens a copy with `typed`. `image` may be NULL. */
struct volume *remembered_open(struct span disk, struct buf *records, struct image **image);

#endif
