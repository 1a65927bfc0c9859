/* Listing and reading. The functions that take a `struct fs` are the backend's of the same names. */
#ifndef FLOP_FS_ATARIDOS_READ_H
#define FLOP_FS_ATARIDOS_READ_H

#include "fs/ataridos/chain.h"

void ataridos_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);
int ataridos_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                  struct error *error);
void ataridos_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);

/* Starts a walk along a file, live or deleted, that goes no further than it did when it was listed. */
struct chain ataridos_file_chain(struct dos *dos, const struct entry *entry);

/* The flags of a closed, unlocked file, given those of its kind of chain. */
uint8_t ataridos_closed_flags(const struct dos *dos, uint8_t flags, bool high);
uint32_t ataridos_dangling(struct fs *fs, const struct entry *entry);

#endif
