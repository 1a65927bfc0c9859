/* A disk of two volumes, which are the folders 1 and 2 of a root that holds nothing else. */
#ifndef FLOP_FS_DOS33_VOLUMES_H
#define FLOP_FS_DOS33_VOLUMES_H

#include "fs/common/backend.h"

/* Members of `struct backend`. What concerns one volume alone they hand on. */
void dos33_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);
void dos33_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);
uint32_t dos33_dangling(struct fs *fs, const struct entry *entry);
void dos33_space(struct fs *fs, uint32_t folder, struct space *space);
int dos33_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                 const struct entry *replaced, struct error *error);

#endif
