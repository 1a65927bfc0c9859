/* The chain of maps that lists the sectors of a file or a directory. */
#ifndef FLOP_FS_SPARTA_CHAIN_H
#define FLOP_FS_SPARTA_CHAIN_H

#include "fs/sparta/layout.h"

enum chain_fault {
    CHAIN_SOUND,
    CHAIN_OUTSIDE,
    CHAIN_SYSTEM,
    CHAIN_REPEATS,
    CHAIN_UNREADABLE,
};

struct chain {
    struct sector_list maps;
    struct sector_list data; /* by place in the file, through the last that has a sector; 0 is a hole */
    uint32_t units;          /* the maps and the data sectors */
    uint32_t sound_places;   /* how many come before the first fault, or the end of the maps */
    uint32_t unlinked;       /* the first map that does not link back to the one before it, or 0 */
    enum chain_fault fault;
    uint32_t bad_sector; /* the one that could not be taken */
};

/* Follows the maps as far as they can be believed. */
struct chain sparta_chain(struct sdfs *sdfs, uint32_t first);
void sparta_chain_free(struct chain *chain);

/* Whether a file of this size can be read. A fault past its end does not matter. */
bool sparta_chain_covers(const struct sdfs *sdfs, const struct chain *chain, size_t size);

/* Appends the first `size` bytes, holes as zeros, or as many as come before a fault. */
void sparta_chain_read(const struct sdfs *sdfs, const struct chain *chain, size_t size, struct buf *out);

/* Adds each sector's index, in the file's order. */
void sparta_chain_sectors(const struct sdfs *sdfs, const struct chain *chain, struct sector_list *out);

/* Says what is wrong with a chain that has a fault or is too short. */
void sparta_chain_explain(const struct chain *chain, struct error *error);

/* Makes the maps on the disk say what `maps` and `data` do. They must be readable. */
void sparta_chain_write(const struct sdfs *sdfs, const struct chain *chain);

static inline uint32_t chain_sector_at(const struct chain *chain, size_t place)
{
    return place < chain->data.count ? chain->data.items[place] : 0;
}

#endif
