/* Finding DOS on a disk, and opening it. */
#ifndef FLOP_FS_APPLE_PROBE_H
#define FLOP_FS_APPLE_PROBE_H

#include "fs/backend.h"

/* Members of `struct backend`. */
unsigned apple_probe(struct disk *disk, const struct fs_type *type);
const char *apple_identify(struct disk *disk, bool *sure);
int apple_open(struct fs *fs, struct error *error);

#endif
