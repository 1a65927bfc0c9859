/* Writing files. These are the backend's functions of the same names. */
#ifndef FLOP_FS_ATARI_STORE_H
#define FLOP_FS_ATARI_STORE_H

#include "fs/backend.h"

void atari_space(struct fs *fs, uint32_t folder, struct space *space);
int atari_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
               struct span bytes, struct cost *cost, struct error *error);
int atari_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                struct error *error);

#endif
