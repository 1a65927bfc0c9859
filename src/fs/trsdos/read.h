/* Listing and reading files, live and deleted. */
#ifndef FLOP_FS_TRSDOS_READ_H
#define FLOP_FS_TRSDOS_READ_H

#include "fs/common/backend.h"

/* Describes the file in a slot, live or deleted, as `list` does. */
void trsdos_load_entry(struct fs *fs, unsigned dec, struct entry *entry);

/* Members of `struct backend`. */
void trsdos_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);
int trsdos_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error);
void trsdos_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);

#endif
