/* Facts about files and volumes, and the catalog as BASIC.SYSTEM prints it. */
#ifndef FLOP_FS_PRODOS_DESCRIBE_H
#define FLOP_FS_PRODOS_DESCRIBE_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. */
void prodos_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void prodos_describe_disk(struct fs *fs, struct facts *facts);
void prodos_catalog(struct fs *fs, struct buf *out);

#endif
