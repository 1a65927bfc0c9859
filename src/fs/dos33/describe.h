/* Telling people about a disk and its files. */
#ifndef FLOP_FS_DOS33_DESCRIBE_H
#define FLOP_FS_DOS33_DESCRIBE_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
void dos33_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void dos33_describe_disk(struct fs *fs, struct facts *facts);
void dos33_catalog(struct fs *fs, struct buf *out);

#endif
