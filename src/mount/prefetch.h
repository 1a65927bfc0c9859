/* Whoever reads one file of a folder on a read-only mount is likely to read the others: grep, sha256sum, cp
 * -r. Each would cost a round trip, so the housekeeper hands their bytes to the kernel before they are asked
 * for. */
#ifndef FLOP_MOUNT_PREFETCH_H
#define FLOP_MOUNT_PREFETCH_H

#include "mount/inode.h"

/* A file has been read. Its folder takes the place of any other that is waiting. */
void prefetch_after(struct mount *mount, struct inode *file);

/* For the housekeeper: does the folder that is waiting, letting go of the lock for each file. False if none
 * is. */
bool prefetch_next(struct mount *mount);

#endif
