/* Disks that hold two file systems, each in sectors that the other calls used. */
#ifndef FLOP_FS_HYBRID_H
#define FLOP_FS_HYBRID_H

#include "fs/fs.h"

/* Sets fs->neighbour and fs->shares from `other`, which is open on the same disk. */
void hybrid_note(struct fs *fs, struct fs *other);

/* Reports the neighbour, if there is one, and where the two are in each other's way. Needs fs->claims. */
void hybrid_check(struct fs *fs, struct report *report);

#endif
