/* Telling people about a disk and its files. */
#ifndef FLOP_FS_TRSDOS_DESCRIBE_H
#define FLOP_FS_TRSDOS_DESCRIBE_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
void trsdos_describe(struct fs *fs, const struct entry *entry, struct facts *facts);
void trsdos_describe_disk(struct fs *fs, struct facts *facts);

#endif
