/* Writing a sample disk in any container. */
#ifndef FLOP_TESTS_FUZZ_WRITERS_H
#define FLOP_TESTS_FUZZ_WRITERS_H

#include "container/container.h"

/* Appends an image of the disk. False if the container cannot hold it. The caller sees whether it opens. */
bool write_in_container(struct disk *disk, const struct container *container, struct buf *out);

#endif
