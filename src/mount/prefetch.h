/* Whoever reads one file of a folder on a read-only mount is likely to read the others, and those of the next
 * folder that it lists: grep, sha256sum, cp -r. Each would cost a round trip, so the housekeeper hands their
 * bytes to the kernel before they are asked for. */
#ifndef FLOP_MOUNT_PREFETCH_H
#define FLOP_MOUNT_PREFETCH_H

#include "mount/inode.h"

/* A file has been read. Its folder takes the place of any other that is waiting. */
void prefetch_after(fuse_req_t request, struct inode *file);

/* A listing has reached its end, so the kernel has all its inodes. True if the caller is one who reads files:
 * then the housekeeper gives the empty answer, once the first files' bytes are there. */
bool prefetch_before(fuse_req_t request, struct inode *folder);

/* For the housekeeper: does the folder that is waiting, letting go of the lock for each file. False if none
 * is. While a listing waits for its answer, it must do nothing else that could block. */
bool prefetch_next(struct mount *mount);

#endif
