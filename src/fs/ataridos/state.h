/* An open Atari file system. */
#ifndef FLOP_FS_ATARIDOS_STATE_H
#define FLOP_FS_ATARIDOS_STATE_H

#include "fs/ataridos/layout.h"
#include "fs/common/fields.h"

/* What vtoc.c knows of the bitmap, so that no change has to scan it. */
struct pool {
    uint64_t *bits;          /* the sectors that can really be allocated; NULL until first needed */
    uint32_t count;          /* of those */
    uint32_t lowest;         /* none is below this */
    uint32_t marked_free[2]; /* what each VTOC's count should be */
    bool changed;            /* the counts on the disk are behind */
};

/* What chain.c has left on a sector. */
struct footprint {
    uint32_t walk;  /* the last walk through it, so that no walk has to clear anything */
    uint32_t entry; /* the first entry that was measured through it, or ROOT_ID */
};

enum {
    FOOTPRINT_PAGE = 256
};

/* A long chain that has been found sound. */
struct route {
    uint32_t id;
    bool high, unnumbered;
    struct sector_list sectors;
};

struct trails {
    /* Allocated as they are needed, so that a large disk opens as quickly as a small one. */
    struct footprint *pages[ATARI_MAX_SECTORS / FOOTPRINT_PAGE + 1];
    size_t page_count; /* none past these is allocated */
    uint32_t walks;
    uint8_t *sharers;      /* a bit for each entry that may run through others' sectors, or NULL */
    uint32_t shared_steps; /* the length of their chains */
    struct route *routes;  /* true until the disk is edited */
    size_t route_count;
};

struct dos {
    struct disk *disk;
    struct fs *fs; /* NULL while probing */
    struct layout layout;
    struct pool pool;
    struct trails trails;
    bool title_card;  /* the directory has labels and no files */
    bool bitmap_lost; /* when the disk was opened, sector 360 had neither a VTOC's header nor its bitmap */
};

/* Finds the layout, as that type or, with NULL, as the one that the disk looks like. */
struct dos *ataridos_dos_open(struct disk *disk, const struct fs_type *type);
void ataridos_dos_close(struct dos *dos);

/* Takes any number that a link can hold. */
static inline struct footprint *ataridos_footprint(struct dos *dos, uint32_t sector)
{
    struct footprint **page = &dos->trails.pages[sector / FOOTPRINT_PAGE];
    if (!*page) {
        *page = mem_alloc(FOOTPRINT_PAGE, sizeof **page);
        dos->trails.page_count = MAX(dos->trails.page_count, sector / FOOTPRINT_PAGE + 1);
    }
    return *page + sector % FOOTPRINT_PAGE;
}

/* disk_read() and disk_edit() by the DOS's sector numbers. */
static inline const uint8_t *ataridos_sector(const struct dos *dos, uint32_t sector)
{
    return disk_read(dos->disk, sector - 1);
}

/* Whether a sector holds nothing that could be lost: it is one repeated byte, or not there. */
static inline bool ataridos_is_blank(const struct dos *dos, uint32_t sector)
{
    return !holds_data(ataridos_sector(dos, sector), dos->layout.sector_size);
}

static inline uint8_t *ataridos_edit(const struct dos *dos, uint32_t sector)
{
    return disk_edit(dos->disk, sector - 1);
}

#endif
