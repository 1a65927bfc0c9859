/* Sectors laid end to end: all of an XFD, and what follows an ATR's header. */
#ifndef FLOP_CONTAINER_ATARI_FLAT_H
#define FLOP_CONTAINER_ATARI_FLAT_H

#include "container/atari/atari.h"

enum {
    FLAT_BOOT_SIZE = ATARI_BOOT_SECTORS * ATARI_SINGLE_SIZE
};

/* Opens the `length` bytes from `start` on as the disk's sectors. The image may end before they do. */
void flat_open(struct disk *disk, size_t start, size_t length, unsigned sector_size);

/* The container's functions of the same names, for a disk that flat_open() has opened. */
struct sector flat_inspect(struct disk *disk, uint32_t index);
const uint8_t *flat_read(struct disk *disk, uint32_t index);
const uint8_t *flat_read_end(struct disk *disk, uint32_t index, size_t size);
int flat_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error);

/* Appends every sector, the boot sectors short. EINVAL if one is more, or less, than its bytes. */
int flat_create(struct disk *from, struct buf *out, struct error *error);

#endif
