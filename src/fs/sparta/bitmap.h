/* The bitmap of free sectors, and allocation from it. */
#ifndef FLOP_FS_SPARTA_BITMAP_H
#define FLOP_FS_SPARTA_BITMAP_H

#include "fs/sparta/chain.h"

bool sparta_is_marked_free(const struct sdfs *sdfs, uint32_t sector);

/* What the free count in sector 1 should be. */
uint32_t sparta_count_marked(const struct sdfs *sdfs);

/* How many sectors can be allocated. */
uint32_t sparta_available(struct sdfs *sdfs);

/* Takes and zeroes the next sector, searching as the DOS does from the hint at that offset in sector 1. The
 * caller has made sure that one is available. */
uint32_t sparta_allocate(struct sdfs *sdfs, unsigned hint);

/* Marks a sector used, or else free unless it is someone else's. A hole is passed over. */
void sparta_mark(struct sdfs *sdfs, uint32_t sector, bool used);
void sparta_mark_chain(struct sdfs *sdfs, uint32_t first, bool used);

/* Ends every change: brings the hints within the disk, and moves the sequence number on, by which the DOS
 * knows that its buffers are stale. */
void sparta_conclude(struct sdfs *sdfs);

/* The backend's functions of the same names. */
enum allocation sparta_allocation(struct fs *fs, uint32_t index);
int sparta_set_allocation(struct fs *fs, uint32_t index, bool used);

#endif
