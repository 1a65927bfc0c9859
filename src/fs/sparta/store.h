/* Writing files and new directories: the backend's functions of the same names. */
#ifndef FLOP_FS_SPARTA_STORE_H
#define FLOP_FS_SPARTA_STORE_H

#include "fs/common/backend.h"

void sparta_space(struct fs *fs, uint32_t folder, struct space *space);

/* For a new file it counts in what the directory must grow by, in the folder that `space` was last asked of.
 */
int sparta_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error);

int sparta_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error);
int sparta_make_folder(struct fs *fs, struct entry *entry, struct error *error);

#endif
