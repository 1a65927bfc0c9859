/* Telling people about a disk and its files. */
#ifndef FLOP_FS_APPLE_DESCRIBE_H
#define FLOP_FS_APPLE_DESCRIBE_H

#include "fs/backend.h"

/* Members of `struct backend`. */
void apple_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void apple_catalog(struct fs *fs, struct buf *out);

#endif
