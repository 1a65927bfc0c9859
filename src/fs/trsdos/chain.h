/* A file's chain of directory entries, and the granules that their extents name. */
#ifndef FLOP_FS_TRSDOS_CHAIN_H
#define FLOP_FS_TRSDOS_CHAIN_H

#include "fs/trsdos/directory.h"

struct granules {
    unsigned count;
    uint16_t items[MAX_GRANULES];
};

/* A run of granules that one extent names. */
struct run {
    unsigned first;
    unsigned count;
};

enum chain_end {
    CHAIN_SOUND,
    CHAIN_BAD_EXTENT, /* it names granules that the disk does not have */
    CHAIN_BAD_LINK,   /* to a slot that is no FXDE, or that the chain has been through */
};

/* All that can be reached from an FPDE. */
struct chain {
    enum chain_end end;
    unsigned bad_link; /* that slot, after CHAIN_BAD_LINK */
    unsigned extents;
    unsigned entries;
    uint8_t decs[DEC_COUNT]; /* the FPDE's first */
    struct granules granules;
};

/* The bytes that the chain's granules hold. */
static inline size_t trsdos_held_size(const struct layout *layout, const struct chain *chain)
{
    return chain->granules.count * trsdos_granule_size(layout);
}

/* The index of a file's sector, counted from its first. */
static inline uint32_t trsdos_file_sector(const struct layout *layout, const struct granules *granules,
                                          size_t sector)
{
    return trsdos_granule_index(layout, granules->items[sector / layout->granule_sectors],
                                (unsigned)(sector % layout->granule_sectors));
}

/* Follows the chain from a live FPDE, or through the dead FXDEs of a deleted one. */
void trsdos_walk(const struct layout *layout, unsigned dec, struct chain *chain);

/* What an extent's two bytes name; a count of 0 if they are the end, or their offset is outside a lump. */
struct run trsdos_decode_extent(const struct layout *layout, uint8_t lump, uint8_t granules);

/* The first extent of an entry, in the same way. */
struct run trsdos_first_extent(const struct layout *layout, const uint8_t *entry);

/* Whether the slot holds BOOT/SYS or DIR/SYS, under whatever name. */
bool trsdos_is_structural(const struct layout *layout, unsigned dec);

/* The longest run from `start` in the list that one extent can name. */
struct run trsdos_next_run(const struct layout *layout, const struct granules *granules, unsigned start);

unsigned trsdos_count_extents(const struct layout *layout, const struct granules *granules);

/* How many entries it takes to name the granules, the FPDE included. */
unsigned trsdos_count_entries(const struct layout *layout, const struct granules *granules);

/* Counts for each slot the live chains that go through it. */
void trsdos_count_visits(const struct layout *layout, uint16_t visits[DEC_COUNT]);

/* Ends the chain's list of entries before the first FXDE that another file goes through too, which has to be
 * left as it is. */
void trsdos_drop_shared_entries(const struct layout *layout, struct chain *chain);

/* Makes the entries of `old` name these granules, taking and freeing FXDEs as needed. The GAT is not touched.
 */
int trsdos_write_chain(const struct layout *layout, const struct chain *old, const struct granules *granules,
                       struct error *error);

/* Gives the HIT bytes of the chain the hash of the file's name. */
int trsdos_hash_chain(const struct layout *layout, const struct chain *chain, struct error *error);

#endif
