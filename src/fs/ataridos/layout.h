/* The variants of the DOS, and where each keeps what. Sectors go by the DOS's numbers, which start at 1. */
#ifndef FLOP_FS_ATARIDOS_LAYOUT_H
#define FLOP_FS_ATARIDOS_LAYOUT_H

#include "base/bytes.h"
#include "container/atari/atari.h"
#include "fs/common/backend.h"

enum {
    VTOC_SECTOR = 360, /* a longer bitmap goes on downwards from here */
    VTOC_CODE = 0,
    VTOC_TOTAL = 1,
    VTOC_FREE = 3,
    VTOC_SPARE = 6,
    VTOC_BITMAP = 10,
    TOTAL_DOS2 = 707,
    CODE_DOS1 = 1,
    CODE_DOS2 = 2, /* MyDOS adds the bitmap's 256-byte pages to this once its links have 16 bits */

    /* DOS 2.5's second VTOC maps the sectors that DOS 2.0S does not know. */
    VTOC2_SECTOR = 1024,
    VTOC2_COPY = 0,
    VTOC2_COPY_SOURCE = 16, /* in the first VTOC */
    VTOC2_BITMAP = 84,
    VTOC2_FREE = 122,
    FIRST_HIGH_SECTOR = 720, /* only MyDOS puts data in this one */

    ROOT_SECTOR = 361,
    DIRECTORY_SECTORS = 8,
    AFTER_ROOT = ROOT_SECTOR + DIRECTORY_SECTORS,
    DIRECTORY_SLOTS = 64,
    SECTOR_SLOTS = 8, /* in double density too */

    ENTRY_FLAGS = 0,
    ENTRY_COUNT = 1,
    ENTRY_START = 3,
    ENTRY_NAME = 5,
    ENTRY_SIZE = 16,
    STEM_SIZE = 8,
    EXTENSION_SIZE = 3,
    NAME_SIZE = STEM_SIZE + EXTENSION_SIZE,

    FLAG_OPEN = 0x01,
    FLAG_DOS2 = 0x02,
    FLAG_LONG_LINKS = 0x04,
    FLAG_UNUSED = 0x08,
    FLAG_FOLDER = 0x10,
    FLAG_LOCKED = 0x20,
    FLAG_IN_USE = 0x40,
    FLAG_DELETED = 0x80,
    FLAGS_DOS1_FILE = FLAG_IN_USE,
    FLAGS_DOS2_FILE = FLAG_IN_USE | FLAG_DOS2,
    FLAGS_LONG_FILE = FLAGS_DOS2_FILE | FLAG_LONG_LINKS,
    FLAGS_HIGH_FILE = FLAG_DOS2 | FLAG_OPEN, /* DOS 2.5 hides a file from 2.0S by making it look open */

    TRAILER_SIZE = 3,
    SHORT_LINK_MAX = 1023,
};

struct variant {
    const struct fs_type *type;
    const struct name_rules *names;
    unsigned sector_size; /* 0: either */
    uint32_t sectors;     /* of a new disk */
    unsigned boot_sectors;
    uint8_t code;
    uint8_t file_flags;
    bool has_vtoc2;
    bool any_size; /* with subdirectories, sector 720, and a bitmap as long as the disk needs */
};

struct layout {
    const struct variant *variant;
    unsigned sector_size;
    unsigned data_size; /* a sector without its trailer */
    unsigned vtoc_sectors;
    uint32_t last;    /* the disk's last sector */
    uint32_t mapped;  /* the last of the disk that has a bit */
    uint32_t counted; /* the last that the free counts cover: past `last` if the image was trimmed */
    uint32_t end;     /* the last that was formatted as part of the file system */
    uint8_t code;
    uint8_t file_flags; /* of a new file */
    bool has_vtoc2;
};

/* In the order of the variants, and ended by a NULL name. */
extern const struct fs_type ataridos_types[];

/* The variant of this name, which is one of ataridos_types. */
const struct variant *ataridos_variant(const char *name);

/* The layout that the variant gives a disk when it formats it. */
struct layout ataridos_new_layout(const struct variant *variant, const struct geometry *geometry);

/* The layout that the disk has, as that type or, with NULL, as the one that it looks like. */
struct layout ataridos_find_layout(struct disk *disk, const struct fs_type *type);

/* Whether sector 360 has a code and a total such as some DOS writes. */
bool ataridos_has_vtoc(struct disk *disk);

/* Whether the total in sector 360 is that of a standard disk, or of one just this size. */
bool ataridos_total_fits(struct disk *disk);

/* Whether the sector is one of the boot sectors, a VTOC or the root directory. */
static inline bool ataridos_is_system(const struct layout *layout, uint32_t sector)
{
    return sector <= layout->variant->boot_sectors ||
           (sector > VTOC_SECTOR - layout->vtoc_sectors && sector < AFTER_ROOT) ||
           (layout->has_vtoc2 && sector == VTOC2_SECTOR);
}

/* Whether the DOS would put data in the sector. */
static inline bool ataridos_is_usable(const struct layout *layout, uint32_t sector)
{
    return sector <= layout->mapped && !ataridos_is_system(layout, sector) &&
           (sector != FIRST_HIGH_SECTOR || layout->variant->any_size);
}

/* How many sectors an empty disk has free. */
uint32_t ataridos_capacity(const struct layout *layout);

#endif
