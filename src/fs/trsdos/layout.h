/* Where the granules and the directory lie on a disk. A struct layout is all the state of an open one.
 *
 * The DOS numbers its sectors straight through, over the sides and tracks that it uses. Such a number is a
 * `position` here, and an `index` is what the disk knows a sector by. */
#ifndef FLOP_FS_TRSDOS_LAYOUT_H
#define FLOP_FS_TRSDOS_LAYOUT_H

#include "fs/trsdos/variants.h"

enum {
    SECTOR_SIZE = 256,
    MAX_LUMPS = 192,
    MAX_LUMP_GRANULES = 8,
    MAX_GRANULES = MAX_LUMPS * MAX_LUMP_GRANULES,

    SINGLE_DENSITY_SECTORS = 10,
    DOUBLE_DENSITY_SECTORS = 18,

    BOOT_HEADER_SIZE = 3,
    BOOT_LUMP_MASK = 0x7F, /* some DOSes keep a flag above the directory's cylinder */

    USUAL_DIRECTORY_LUMP = 17,
    MIN_DIRECTORY_SECTORS = 10,
    MAX_DIRECTORY_SECTORS = 34,

    /* Sectors of the directory. */
    GAT_SECTOR = 0,
    HIT_SECTOR = 1,
    FIRST_ENTRY_SECTOR = 2,

    /* The position of the boot sector from which a Model III or 4 starts, and learns where the directory is.
     */
    SECOND_BOOT_SECTOR = 1,

    /* The position of the sector in which NEWDOS/80, LDOS and TRSDOS 6 keep their settings. */
    SETTINGS_SECTOR = 2,
};

struct layout {
    struct disk *disk;
    const struct dos *dos;
    unsigned sides;
    unsigned first_track; /* 1 where track 0 lies outside the file system */
    unsigned granule_sectors;
    unsigned lump_granules;
    unsigned directory_lump;
    unsigned directory_sectors;
    unsigned granules;
    unsigned boot_granules; /* from granule 0 on, as BOOT/SYS has it */
    bool has_lockout;
    bool extended_dates; /* the time of day and the year have taken the access password's place */
    bool misplaced;    /* the disk speaks against this layout, which only a type that was asked for allows */
    bool lost_gat;     /* its sector is missing */
    bool lost_entries; /* a sector of directory entries is missing */
};

/* Sets the granule size, and the granules of a lump unless the DOS leaves those open, from the disk's tracks
 * and `sides`. False if the DOS cannot use such tracks. */
bool trsdos_shape_granules(struct layout *layout);

/* How many whole granules the image has room for. */
unsigned trsdos_capacity(const struct layout *layout);

/* What the DOS calls a lump. */
const char *trsdos_lump_word(const struct layout *layout);

unsigned trsdos_lumps(const struct layout *layout);
size_t trsdos_granule_size(const struct layout *layout);
unsigned trsdos_cylinder_sectors(const struct layout *layout);

/* The index of a sector, or NO_SECTOR if the image has no such place. */
uint32_t trsdos_index(const struct layout *layout, unsigned position);
uint32_t trsdos_granule_index(const struct layout *layout, unsigned granule, unsigned sector);
uint32_t trsdos_directory_index(const struct layout *layout, unsigned sector);

/* The granule that a sector is part of. False if it lies outside the file system. */
bool trsdos_granule_of(const struct layout *layout, uint32_t index, unsigned *granule);

unsigned trsdos_directory_granule(const struct layout *layout);
unsigned trsdos_directory_granules(const struct layout *layout);

/* The address marks that FORMAT gives the directory and all other sectors. */
uint8_t trsdos_directory_mark(const struct layout *layout);
uint8_t trsdos_data_mark(const struct layout *layout);

/* Whether the DOS would take a sector for part of the directory. */
bool trsdos_has_directory_mark(const struct layout *layout, uint32_t index);

/* The GAT or the HIT, also if its CRC is bad; zeros if it is missing. */
const uint8_t *trsdos_table(const struct layout *layout, unsigned sector) NEVER_NULL;

/* The same to change, which mends its CRC. NULL if it is missing. */
uint8_t *trsdos_edit_table(const struct layout *layout, unsigned sector);

/* Says that a sector of the directory cannot be changed, and gives -EIO. */
int trsdos_fail_directory(const struct layout *layout, unsigned sector, struct error *error);

/* Makes the boot sector start as the DOS expects, with the directory's lump. */
void trsdos_put_boot_header(const struct layout *layout, uint8_t *boot);

#endif
