/* Finding DOS on a disk, and opening it. */
#ifndef FLOP_FS_DOS33_PROBE_H
#define FLOP_FS_DOS33_PROBE_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
unsigned dos33_probe(struct disk *disk, const struct fs_type *type);
bool dos33_is_evident(struct disk *disk);
const char *dos33_identify(struct disk *disk);
struct disk *dos33_recut(struct disk *disk, const struct fs_type *type);
int dos33_open(struct fs *fs, struct error *error);

#endif
