/* Changing directory entries: attributes, renaming, deleting and undeleting. */
#ifndef FLOP_FS_TRSDOS_EDIT_H
#define FLOP_FS_TRSDOS_EDIT_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
int trsdos_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int trsdos_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error);
int trsdos_remove(struct fs *fs, const struct entry *entry, struct error *error);
int trsdos_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

#endif
