/* Keeping off a second file system on the same disk. fs/hybrid.h finds it; no backend needs to know of it.
 *
 * Its sectors are not fs_allocatable(), sectors that seem leaked are never freed, and a change that would
 * alter what it owns all the same is refused. Force lifts none of this. */
#ifndef FLOP_FS_COMMON_NEIGHBOUR_H
#define FLOP_FS_COMMON_NEIGHBOUR_H

#include "fs/common/backend.h"

/* What a sector is to the neighbour. */
enum share {
    SHARE_NONE,
    SHARE_SPARE, /* it may give it to a file */
    SHARE_OWNED,
};

struct shares {
    const struct fs_type *type; /* that opens the neighbour */
    uint32_t checksum;          /* of what it owns */
    uint8_t of[];               /* an `enum share` for each sector */
};

static inline enum share fs_share(const struct fs *fs, uint32_t sector)
{
    return fs->shares ? (enum share)fs->shares->of[sector] : SHARE_NONE;
}

/* The backend's `allocation`, but what is or may be the neighbour's is reserved. Needs fs->claims. */
enum allocation fs_allocation(struct fs *fs, uint32_t sector);

/* Of the sectors that the neighbour owns, as they are now. Needs fs->shares. */
uint32_t neighbour_checksum(struct fs *fs);

/* EPERM if edits have changed any of them. */
int neighbour_check_unharmed(struct fs *fs, struct error *error);

/* EPERM if a file has any of them, as the one does that keeps the neighbour's room. Accepts NULL. */
int neighbour_check_apart(struct fs *fs, const struct entry *entry, struct error *error);

#endif
