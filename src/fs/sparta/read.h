/* Listing and reading files. */
#ifndef FLOP_FS_SPARTA_READ_H
#define FLOP_FS_SPARTA_READ_H

#include "fs/sparta/fields.h"

/* The live entry of this id, as it is listed. */
struct entry sparta_entry(struct sdfs *sdfs, uint32_t folder, uint32_t id);

/* The backend's functions of the same names. */
void sparta_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);
int sparta_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error);
void sparta_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);

#endif
