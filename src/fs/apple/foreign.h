/* What else an Apple II disk may hold. */
#ifndef FLOP_FS_APPLE_FOREIGN_H
#define FLOP_FS_APPLE_FOREIGN_H

#include "container/disk.h"

/* "a ProDOS disk" and the like if the disk has the directory of another system, else NULL. */
const char *foreign_system(struct disk *disk);

/* Names a disk with no directory of any kind, as the backend's `identify` does. */
const char *foreign_bare_disk(struct disk *disk, bool *sure);

/* Whether the first sector has anything in it. */
bool foreign_has_boot_code(struct disk *disk);

#endif
