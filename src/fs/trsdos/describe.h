/* Telling people about a disk and its files. */
#ifndef FLOP_FS_TRSDOS_DESCRIBE_H
#define FLOP_FS_TRSDOS_DESCRIBE_H

#include "fs/common/backend.h"

/* A member of `struct backend`. */
void trsdos_describe(struct fs *fs, const struct entry *entry, struct facts *facts);

#endif
