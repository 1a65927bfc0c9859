/* Sector 1, which says where everything else lies. Sectors go by the DOS's numbers, from 1. */
#ifndef FLOP_FS_SPARTA_LAYOUT_H
#define FLOP_FS_SPARTA_LAYOUT_H

#include "fs/common/backend.h"
#include "fs/common/fields.h"

enum {
    HEADER_BOOT_COUNT = 1,
    HEADER_BOOT_ADDRESS = 2,
    HEADER_BOOT_INIT = 4,
    HEADER_BOOT_JUMP = 6,
    HEADER_ROOT = 9,
    HEADER_TOTAL = 11,
    HEADER_FREE = 13,
    HEADER_BITMAP_SECTORS = 15,
    HEADER_BITMAP = 16,
    HEADER_FILE_HINT = 18,
    HEADER_FOLDER_HINT = 20,
    HEADER_NAME = 22,
    HEADER_TRACKS = 30,
    HEADER_SIZE_CODE = 31,
    HEADER_VERSION = 32,
    HEADER_PARAMETERS = 33, /* each version has its own */
    HEADER_SEQUENCE = 38,   /* this and the rest are not in 1.1 */
    HEADER_RANDOM = 39,
    HEADER_BOOT_FILE = 40,
    HEADER_LOCK = 42,
    HEADER_SIZE = 43,

    VOLUME_NAME_SIZE = 8,
    DISK_LOCKED = 0xFF,
    VERSION_1_1 = 0x11,
    VERSION_2_0 = 0x20,
    VERSION_2_1 = 0x21,

    MAP_NEXT = 0,
    MAP_PREVIOUS = 2,
    MAP_SLOTS = 4,
    SLOT_SIZE = 2,
};

/* What bitmap.c knows, so that no change has to count the bitmap. */
struct pool {
    uint8_t *bits;  /* the sectors that can really be allocated; NULL until first needed */
    uint32_t count; /* of those */
    uint32_t marked_free;
};

/* What a folder has room for, as it was last counted. */
struct vacancy {
    bool known;
    uint32_t folder;
    uint32_t total_slots;
    uint32_t free_slots;
    uint32_t growth; /* the sectors that its directory needs for one more entry */
};

struct sdfs {
    struct disk *disk;
    struct fs *fs; /* NULL while probing */

    uint8_t version;
    unsigned sector_size;
    unsigned map_slots;
    uint32_t boot_sectors;
    uint32_t total;
    uint32_t mapped; /* the last sector that has a bit */
    uint32_t bitmap;
    uint32_t bitmap_sectors;
    uint32_t root; /* its first map */

    uint32_t *met; /* for each sector, the last walk through it */
    uint32_t walks;
    struct pool pool;
    struct vacancy vacancy;
};

/* Reads sector 1. False if it does not describe this disk. `lenient` takes any version and size code. */
bool sparta_layout_load(struct disk *disk, bool lenient, struct sdfs *sdfs);
void sparta_layout_free(struct sdfs *sdfs);

/* Whether it is a boot sector, part of the bitmap, or holds the DOS of version 1.1. */
bool sparta_is_system(const struct sdfs *sdfs, uint32_t sector);

/* The first map of the file that the boot code loads, or 0. */
uint32_t sparta_boot_file(const struct sdfs *sdfs);

/* If the boot file's first map is `from`, makes it `to`. */
void sparta_move_boot_file(struct sdfs *sdfs, uint32_t from, uint32_t to);

static inline const uint8_t *sparta_sector(const struct sdfs *sdfs, uint32_t sector)
{
    return disk_read(sdfs->disk, sector - 1);
}

static inline uint8_t *sparta_edit(const struct sdfs *sdfs, uint32_t sector)
{
    return disk_edit(sdfs->disk, sector - 1);
}

/* How many data sectors hold so many bytes. */
static inline uint32_t sparta_places(const struct sdfs *sdfs, size_t size)
{
    return (uint32_t)pieces(size, sdfs->sector_size);
}

#endif
