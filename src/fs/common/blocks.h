/* The 512-byte blocks of an Apple disk, in any container. On a 5.25-inch disk a block is two sectors that do
 * not lie together; on any other it is one. Claims, findings and the map go by the disk's sectors. */
#ifndef FLOP_FS_COMMON_BLOCKS_H
#define FLOP_FS_COMMON_BLOCKS_H

#include "fs/common/backend.h"

enum {
    BLOCK_SIZE = 512,
    FLOPPY_BLOCKS = 280,
};

/* 0 for a disk that cannot be read as blocks, such as one of 13 sectors a track. */
uint32_t block_count(const struct disk *disk);

/* The geometry for a new disk: that of a 5.25-inch one if the blocks are 35 to 50 whole tracks. */
struct geometry block_geometry(uint32_t blocks);

/* The blocks that a request asks for, by number or by tracks and sides. 0 if it describes no Apple disk. */
uint32_t block_count_requested(const struct format_request *request);

/* Names the unit, and says how many sectors it and the two boot blocks take. For a backend's `open`. */
void block_set_units(struct fs *fs);

/* The sector that holds the start of a block, and the block that a sector is part of. */
uint32_t block_sector(const struct disk *disk, uint32_t block);
uint32_t block_of_sector(const struct disk *disk, uint32_t sector);

/* Adds a block's sectors, in order. */
void block_list_add(const struct disk *disk, struct sector_list *list, uint32_t block);

/* Whether all of a block can be read. Does not read the host's file. */
bool block_is_good(struct disk *disk, uint32_t block);

/* A good block's bytes, else NULL: the disk's own, as from disk_read(), or joined in `scratch`. */
const uint8_t *block_view(struct disk *disk, uint32_t block, uint8_t scratch[BLOCK_SIZE]);

/* Copies a good block. Any other gives false and zeros. */
bool block_read(struct disk *disk, uint32_t block, uint8_t bytes[BLOCK_SIZE]);

/* Replaces a block. EIO if it cannot be written. */
int block_write(struct disk *disk, uint32_t block, const uint8_t bytes[BLOCK_SIZE], struct error *error);

/* Whether any of its sectors has an owner, and fs_allocatable() of them all. Both need fs->claims. */
bool block_is_claimed(const struct fs *fs, uint32_t block);
bool block_allocatable(struct fs *fs, uint32_t block);

/* Counts one owner more or fewer, for a change to something other than the entry in hand. */
void block_claim(struct fs *fs, uint32_t block, bool claimed);

#endif
