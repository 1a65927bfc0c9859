/* A disk of blocks, cut into the 256-byte sectors of DOS 3.3's volumes of 50 tracks by 32. Each volume is a
 * side of the result. This is a disk over another disk, so it works in every container of blocks. */
#ifndef FLOP_CONTAINER_APPLE_HALVES_H
#define FLOP_CONTAINER_APPLE_HALVES_H

#include "container/apple/apple.h"

enum {
    WIDE_SECTORS = 32,
    WIDE_VOLUME_SECTORS = APPLE_MAX_TRACKS * WIDE_SECTORS,
    WIDE_VOLUME_BLOCKS = WIDE_VOLUME_SECTORS / 2,
};

enum cut {
    CUT_IN_TURN,      /* the first volume, then the second */
    CUT_SIDE_BY_SIDE, /* the first volume has the second half of every block, and the second the first */
};

/* NULL if the disk is not one of blocks, or not of a size to be cut so. Closing the result closes `blocks`
 * too if it is `owned`. Staging the result's edits moves them into `blocks`, and on into any image. */
struct disk *halves_open(struct disk *blocks, enum cut cut, bool owned);

/* Whether the disk came from halves_open(), and the cut of one that did. */
bool halves_made(const struct disk *disk);
enum cut halves_cut(const struct disk *disk);

#endif
