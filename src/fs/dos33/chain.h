/* A file's chain of track/sector lists, and the data sectors that they name. */
#ifndef FLOP_FS_DOS33_CHAIN_H
#define FLOP_FS_DOS33_CHAIN_H

#include "fs/dos33/layout.h"

enum {
    LIST_OFFSET = 0x05, /* the place in the file of the list's first pair */
    LIST_FIRST_PAIR = 0x0C,
    LIST_PAIRS = 122,

    MAX_PLACES = FILE_MAX_SIZE / APPLE_SECTOR_SIZE,
    MAX_LISTS = MAX_PLACES / LIST_PAIRS + 1,
    MAX_PIECES = MAX_SECTORS + MAX_LISTS,
};

enum tenure {
    OWNED,
    DOUBTFUL, /* named by what may be no list at all: kept from other files, but never reused or freed */
    BORROWED, /* read as part of the file, but the catalog's, or met earlier in this file */
};

struct piece {
    uint32_t sector;
    uint32_t place; /* how many sectors into the file it is; for a list, the same of its first pair */
    bool is_list;
    enum tenure tenure;
};

struct chain {
    size_t count;
    size_t owned; /* the pieces that are not borrowed */
    size_t lists;
    size_t span; /* the place after the last data sector */

    /* The first thing wrong, and the unreadable sector or the list at fault; NO_SECTOR for the entry. */
    enum breakage breakage;
    uint32_t broken_at;

    struct piece pieces[MAX_PIECES]; /* each list, then its data */
};

static inline size_t pair_offset(size_t place)
{
    return LIST_FIRST_PAIR + place % LIST_PAIRS * POINTER_SIZE;
}

/* Sets dos->max_lists, once the catalog is loaded. */
void dos33_chain_set_limit(struct dos *dos);

/* Finds all that can be reached from a catalog entry, live or deleted. */
void dos33_chain_load(const struct dos *dos, const uint8_t *slot, struct chain *chain);

/* Whether any of the file's data is beyond doubt. */
bool dos33_chain_has_data(const struct chain *chain);

/* The file's first data sector as far as it can be read; zeros if it is a hole. */
const uint8_t *dos33_chain_head(const struct dos *dos, const struct chain *chain);

#endif
