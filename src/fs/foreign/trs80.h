/* Knowing the disks that come in the TRS-80's containers, and that no backend reads. */
#ifndef FLOP_FS_FOREIGN_TRS80_H
#define FLOP_FS_FOREIGN_TRS80_H

#include "container/disk.h"

/* Members of `struct machine`. */
const char *foreign_trs80_system(struct disk *disk, bool *sure);
const char *foreign_trs80_bare(struct disk *disk, bool *sure);

#endif
