/* Finding the DOS on a disk, and opening it. */
#ifndef FLOP_FS_ATARIDOS_PROBE_H
#define FLOP_FS_ATARIDOS_PROBE_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
unsigned ataridos_probe(struct disk *disk, const struct fs_type *type);
bool ataridos_is_evident(struct disk *disk);
int ataridos_open(struct fs *fs, struct error *error);
void ataridos_close(struct fs *fs);

#endif
