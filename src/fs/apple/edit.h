/* Changing catalog entries: type and lock, renaming, deleting and undeleting. */
#ifndef FLOP_FS_APPLE_EDIT_H
#define FLOP_FS_APPLE_EDIT_H

#include "fs/apple/file.h"

/* catalog_edit() and vtoc_mark(), saying why they fail. */
int edit_slot(struct dos *dos, unsigned slot, uint8_t **record, struct error *error);
int edit_mark(struct dos *dos, uint32_t sector, bool used, struct error *error);

/* Frees the sectors that are surely the chain's, and neither claimed nor in `spared`, which may be NULL. */
int edit_release(struct fs *fs, const struct chain *chain, const struct chain *spared, struct error *error);

/* Members of `struct backend`. */
int apple_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int apple_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                 const struct entry *replaced, struct error *error);
int apple_remove(struct fs *fs, const struct entry *entry, struct error *error);
int apple_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

#endif
