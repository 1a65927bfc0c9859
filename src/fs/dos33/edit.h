/* Changing catalog entries: type and lock, renaming, deleting and undeleting. */
#ifndef FLOP_FS_DOS33_EDIT_H
#define FLOP_FS_DOS33_EDIT_H

#include "fs/dos33/read.h"

/* dos33_catalog_edit() and dos33_vtoc_mark(), saying why they fail. */
int dos33_edit_slot(struct dos *dos, unsigned slot, uint8_t **record, struct error *error);
int dos33_edit_mark(struct dos *dos, uint32_t sector, bool used, struct error *error);

/* Frees the sectors that are surely the chain's, and neither claimed nor in `spared`, which may be NULL. */
int dos33_edit_release(struct dos *dos, const struct chain *chain, const struct chain *spared,
                       struct error *error);

/* What `rename` does within a volume. */
int dos33_edit_name(struct dos *dos, struct entry *entry, const struct stored_name *name,
                    const struct entry *replaced, struct error *error);

/* Members of `struct backend`. */
int dos33_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);
int dos33_remove(struct fs *fs, const struct entry *entry, struct error *error);
int dos33_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

#endif
