/* Finding the layout and the DOS of a disk whose tracks are given. */
#ifndef FLOP_FS_TRSDOS_SEARCH_H
#define FLOP_FS_TRSDOS_SEARCH_H

#include "fs/trsdos/layout.h"

/* The evidence for a layout, from the most telling down. */
struct fit {
    unsigned matches; /* files that the HIT knows */
    unsigned faults;
    unsigned leaks;
    unsigned oddities;
};

struct candidate {
    struct layout layout;
    struct fit fit;
    bool flawless; /* no other layout could fit better */
};

/* Where to look for the directory. */
enum lead {
    LEAD_BOOT_SECTOR,
    LEAD_MARKS, /* and the usual places; for when the boot sector has led nowhere */
    LEAD_COUNT,
};

/* Finds the layout that fits best, as `type` unless that is NULL. False if there is none. */
bool trsdos_find_layout(struct disk *disk, const struct fs_type *type, enum lead lead,
                        struct candidate *best);

/* Whether that would find one with no type given, which is quicker to say. */
bool trsdos_has_layout(struct disk *disk, enum lead lead);

bool trsdos_fits_better(const struct fit *a, const struct fit *b);

#endif
