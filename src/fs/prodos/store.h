/* Storing a file or a resource fork, and making a folder. */
#ifndef FLOP_FS_PRODOS_STORE_H
#define FLOP_FS_PRODOS_STORE_H

#include "fs/prodos/read.h"

/* Counts a fork's blocks in fs->claims, or takes them out, for one that the caller does not know of. */
void prodos_claim(struct prodos *prodos, const struct file *file, bool claimed);

/* The members of `struct backend` of the same names. */
int prodos_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error);
int prodos_make_folder(struct fs *fs, struct entry *entry, struct error *error);

#endif
