/* Storing bytes as a file. */
#ifndef FLOP_FS_TRSDOS_STORE_H
#define FLOP_FS_TRSDOS_STORE_H

#include "fs/common/backend.h"

/* Stores a system disk's overlay in the same slot of a new disk, from the same granule on if that is free. */
int trsdos_copy_overlay(struct fs *fs, struct fs *from, unsigned dec, struct error *error);

/* Members of `struct backend`. */
int trsdos_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error);
int trsdos_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error);
int trsdos_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int trsdos_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error);
int trsdos_remove(struct fs *fs, const struct entry *entry, struct error *error);
int trsdos_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

#endif
