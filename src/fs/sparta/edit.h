/* Changing, moving, deleting and undeleting entries: the backend's functions of the same names. */
#ifndef FLOP_FS_SPARTA_EDIT_H
#define FLOP_FS_SPARTA_EDIT_H

#include "fs/common/backend.h"

int sparta_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int sparta_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error);
int sparta_remove(struct fs *fs, const struct entry *entry, struct error *error);
int sparta_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

#endif
