/* The Granule Allocation Table: which granules are in use or locked out, and the disk's label. */
#ifndef FLOP_FS_TRSDOS_GAT_H
#define FLOP_FS_TRSDOS_GAT_H

#include "fs/trsdos/layout.h"

enum {
    GAT_LOCKOUT = 0x60, /* so also the most lumps that leave room for a lockout table */
    GAT_VERSION = 0xCB,
    GAT_EXTRA_CYLINDERS = 0xCC,
    GAT_CONFIGURATION = 0xCD,
    GAT_PASSWORD = 0xCE,
    GAT_NAME = 0xD0,
    GAT_DATE = 0xD8,
    GAT_AUTO = 0xE0,
    GAT_LABEL_SIZE = 8, /* of the name, and of the date */

    BASE_CYLINDERS = 35,
    CONFIGURATION_DATA_DISK = 0x80,
    CONFIGURATION_DOUBLE_DENSITY = 0x40,
    CONFIGURATION_TWO_SIDES = 0x20,
    CONFIGURATION_EXTENDED_DATES = 0x08,

    END_OF_COMMAND = 0x0D,
};

/* The byte of a lump with no granule in use, in the allocation map and in the lockout table. */
uint8_t trsdos_empty_lump(const struct layout *layout);

/* How many bytes of either table have the wrong bits where there are no granules. */
unsigned trsdos_count_odd_lumps(const struct layout *layout, const uint8_t *table);

/* These three take the GAT's bytes, since they run in loops. */
bool trsdos_is_used(const struct layout *layout, const uint8_t *gat, unsigned granule);
bool trsdos_is_locked_out(const struct layout *layout, const uint8_t *gat, unsigned granule);
void trsdos_set_used(const struct layout *layout, uint8_t *gat, unsigned granule, bool used);

/* Whether a file may be given the granule: it is free, sound and no one's. Needs fs->claims. */
bool trsdos_is_available(struct fs *fs, const uint8_t *gat, unsigned granule);

/* Frees a granule that a file has given up, unless it is locked out or someone else's too. */
void trsdos_release(struct fs *fs, uint8_t *gat, unsigned granule);

/* The granules that the DOS would call free. */
unsigned trsdos_stated_free(const struct layout *layout);

/* Members of `struct backend`. */
enum allocation trsdos_allocation(struct fs *fs, uint32_t sector);
int trsdos_set_allocation(struct fs *fs, uint32_t sector, bool used);
void trsdos_space(struct fs *fs, uint32_t folder, struct space *space);

#endif
