/* The volume's bitmap, and handing out blocks. */
#ifndef FLOP_FS_PRODOS_BITMAP_H
#define FLOP_FS_PRODOS_BITMAP_H

#include "fs/prodos/layout.h"

static inline uint32_t bitmap_blocks(const struct prodos *prodos)
{
    return (uint32_t)pieces(prodos->total, BITMAP_SPAN);
}

/* Whether the header puts all of the bitmap on the disk, after itself. */
bool prodos_has_bitmap(const struct prodos *prodos);

/* What the bitmap says. A block whose bit cannot be read is in use. */
bool prodos_is_free(const struct prodos *prodos, uint32_t block);

/* The blocks that ProDOS would call free, and those that can really be had. These and all that follow need
 * fs->claims. */
uint32_t prodos_stated_free(struct prodos *prodos);
uint32_t prodos_available(struct prodos *prodos);

/* Marks the lowest block that can be had as used, and gives it. ENOSPC if there is none. */
int prodos_allocate(struct prodos *prodos, uint32_t *block, struct error *error);

/* Marks a block used or free. One that has an owner is never freed. */
int prodos_mark(struct prodos *prodos, uint32_t block, bool used, struct error *error);

/* The members of `struct backend` of the same names. */
enum allocation prodos_allocation(struct fs *fs, uint32_t sector);
int prodos_set_allocation(struct fs *fs, uint32_t sector, bool used);

#endif
