/* Saying what is on a disk. These are the backend's functions of the same names. */
#ifndef FLOP_FS_ATARI_DESCRIBE_H
#define FLOP_FS_ATARI_DESCRIBE_H

#include "fs/backend.h"

void atari_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void atari_catalog(struct fs *fs, struct buf *out);

#endif
