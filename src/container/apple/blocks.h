/* A disk of 512-byte blocks that lie in the image one after another. */
#ifndef FLOP_CONTAINER_APPLE_BLOCKS_H
#define FLOP_CONTAINER_APPLE_BLOCKS_H

#include "container/apple/apple.h"

/* Whether `size` bytes are whole tracks of a 5.25-inch disk, and so are read as its sectors instead. */
bool blocks_fill_floppy(size_t size);

/* Sets the disk's state and geometry from the whole blocks in `size` bytes at `offset`. The members of
 * apple_blocks_container then read and write them. */
void blocks_open_at(struct disk *disk, size_t offset, size_t size);

#endif
