/* The other file systems of the Apple II, as far as it takes to know them and to keep out of their way. */
#ifndef FLOP_FS_FOREIGN_APPLE_H
#define FLOP_FS_FOREIGN_APPLE_H

#include "container/disk.h"

struct foreign {
    const char *name;    /* "a ProDOS disk" */
    const char *refusal; /* the same, and what reads it */
};

/* The system whose directory the disk has, or NULL. */
const struct foreign *foreign_system(struct disk *disk);

/* Whether the disk has a ProDOS, Pascal or RDOS volume that may give this sector to a new file. */
bool foreign_ignores(struct disk *disk, uint32_t sector);

/* The first sector of a CP/M directory, or NO_SECTOR. */
uint32_t foreign_cpm_directory(struct disk *disk);

/* Whether the first sector has anything in it. */
bool foreign_has_boot_code(struct disk *disk);

/* Members of `struct machine`. */
const char *foreign_apple_system(struct disk *disk, bool *sure);
const char *foreign_apple_bare(struct disk *disk, bool *sure);

#endif
