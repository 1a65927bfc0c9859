/* Changing directory entries. These are the backend's functions of the same names. */
#ifndef FLOP_FS_ATARI_ENTRIES_H
#define FLOP_FS_ATARI_ENTRIES_H

#include "fs/backend.h"

int atari_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int atari_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                 const struct entry *replaced, struct error *error);
int atari_remove(struct fs *fs, const struct entry *entry, struct error *error);
int atari_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);
int atari_make_folder(struct fs *fs, struct entry *entry, struct error *error);

#endif
