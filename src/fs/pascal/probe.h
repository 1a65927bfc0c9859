/* Whether a disk is Apple Pascal's, and whether it is safe to write. */
#ifndef FLOP_FS_PASCAL_PROBE_H
#define FLOP_FS_PASCAL_PROBE_H

#include "fs/common/backend.h"

extern const struct fs_type pascal_types[];

/* The members of `struct backend` of the same names. */
unsigned pascal_probe(struct disk *disk, const struct fs_type *type);
int pascal_open(struct fs *fs, struct error *error);
void pascal_close(struct fs *fs);

#endif
