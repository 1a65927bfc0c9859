/* Changing files. Storing one may move others, all within the transaction of the caller. */
#ifndef FLOP_FS_PASCAL_STORE_H
#define FLOP_FS_PASCAL_STORE_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. */
void pascal_space(struct fs *fs, uint32_t folder, struct space *space);
int pascal_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error);
int pascal_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error);
int pascal_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int pascal_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error);
int pascal_remove(struct fs *fs, const struct entry *entry, struct error *error);

#endif
