/* A disk whose sectors lie in the image one after another, track by track. */
#ifndef FLOP_CONTAINER_APPLE_PLAIN_H
#define FLOP_CONTAINER_APPLE_PLAIN_H

#include "container/apple/apple.h"

/* How a track's sectors are arranged. */
struct sector_order {
    unsigned sectors;
    uint8_t slots[DOS33_SECTORS]; /* for each of DOS's sector numbers */
};

extern const struct sector_order dos_order, prodos_order;

/* Sets the disk's state and geometry from `size` bytes at `offset`, which may be too few for a disk. */
void plain_open_at(struct disk *disk, const struct sector_order *order, size_t offset, size_t size);

/* The size of the MacBinary header that an image kept on a Macintosh may have before the disk, or 0. */
size_t plain_wrapper_size(struct image *image, size_t disk_size);

#endif
