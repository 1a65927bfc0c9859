/* Knowing the Atari disks that no backend reads. */
#ifndef FLOP_FS_FOREIGN_ATARI_H
#define FLOP_FS_FOREIGN_ATARI_H

#include "container/disk.h"

bool foreign_is_litedos(struct disk *disk);

/* Names the disk if its boot sector is that of such a DOS; else NULL. */
const char *foreign_atari_boot(struct disk *disk);

/* Members of `struct machine`. */
const char *foreign_atari_system(struct disk *disk, bool *sure);
const char *foreign_atari_bare(struct disk *disk, bool *sure);

#endif
