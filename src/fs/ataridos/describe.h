/* Saying what is on a disk. These are the backend's functions of the same names. */
#ifndef FLOP_FS_ATARIDOS_DESCRIBE_H
#define FLOP_FS_ATARIDOS_DESCRIBE_H

#include "fs/common/backend.h"

void ataridos_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void ataridos_describe_disk(struct fs *fs, struct facts *facts);
void ataridos_catalog(struct fs *fs, struct buf *out);

#endif
