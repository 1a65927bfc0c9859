/* Telling people about a disk and its files. */
#ifndef FLOP_FS_PASCAL_DESCRIBE_H
#define FLOP_FS_PASCAL_DESCRIBE_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. The catalog is the Filer's extended list. */
void pascal_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void pascal_describe_disk(struct fs *fs, struct facts *facts);
void pascal_catalog(struct fs *fs, struct buf *out);

#endif
