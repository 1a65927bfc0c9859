/* Finding a run of blocks for a file, and which others must move to make one. Nothing here changes the disk.
 *
 * In order of preference a file stays where it is, goes to the largest gap as Pascal would put it, or goes
 * where sliding the fewest blocks makes room. Some things never move, and cut the volume into stretches:
 * bad-block files, damaged or cross-linked ones, and unreadable blocks. The last resort deals the files out
 * anew among those. */
#ifndef FLOP_FS_PASCAL_PLACEMENT_H
#define FLOP_FS_PASCAL_PLACEMENT_H

#include "fs/pascal/directory.h"

enum {
    NO_SLOT = -1
};

struct placement {
    uint32_t first;             /* of the file */
    uint32_t firsts[MAX_FILES]; /* of each other file, by its slot; as it is now for one that stays */
};

/* Places `length` blocks for the file in the slot, or for a new one. ENOSPC says why they do not fit. */
int pascal_place(struct pascal *pascal, int slot, uint32_t length, struct placement *placement,
                 struct error *error);

/* The blocks that no file owns and that can be trusted with data. */
uint32_t pascal_free_blocks(struct pascal *pascal);

/* The gap before a slot, or with `count` the one after the last file, as Pascal works it out. */
struct run pascal_gap(const struct pascal *pascal, unsigned slot);

#endif
