/* Finding the DOS on a disk, and opening it. */
#ifndef FLOP_FS_TRSDOS_PROBE_H
#define FLOP_FS_TRSDOS_PROBE_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
unsigned trsdos_probe(struct disk *disk, const struct fs_type *type);
bool trsdos_is_evident(struct disk *disk);
const char *trsdos_identify(struct disk *disk);
int trsdos_open(struct fs *fs, struct error *error);

#endif
