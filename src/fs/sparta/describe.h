/* Facts about files and disks, and the catalog: the backend's functions of the same names. */
#ifndef FLOP_FS_SPARTA_DESCRIBE_H
#define FLOP_FS_SPARTA_DESCRIBE_H

#include "fs/common/backend.h"

void sparta_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void sparta_describe_disk(struct fs *fs, struct facts *facts);
void sparta_catalog(struct fs *fs, struct buf *out);

#endif
