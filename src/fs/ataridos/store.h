/* Writing files. These are the backend's functions of the same names. */
#ifndef FLOP_FS_ATARIDOS_STORE_H
#define FLOP_FS_ATARIDOS_STORE_H

#include "fs/common/backend.h"

void ataridos_space(struct fs *fs, uint32_t folder, struct space *space);
int ataridos_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                  struct span bytes, struct cost *cost, struct error *error);
int ataridos_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                   struct error *error);

#endif
