/* Storing bytes as a file. */
#ifndef FLOP_FS_DOS33_STORE_H
#define FLOP_FS_DOS33_STORE_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
int dos33_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
               struct span bytes, struct cost *cost, struct error *error);
int dos33_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                struct error *error);

#endif
