/* Changing entries. A file's resource fork follows it in all of these. */
#ifndef FLOP_FS_PRODOS_EDIT_H
#define FLOP_FS_PRODOS_EDIT_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. */
int prodos_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int prodos_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error);
int prodos_remove(struct fs *fs, const struct entry *entry, struct error *error);
int prodos_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

#endif
