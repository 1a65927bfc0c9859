/* Listing and reading. The functions that take a `struct fs` are the backend's of the same names. */
#ifndef FLOP_FS_ATARI_FILES_H
#define FLOP_FS_ATARI_FILES_H

#include "fs/atari/chain.h"

void atari_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);
int atari_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
               struct error *error);
void atari_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);

/* Starts a walk along a file, live or deleted, that goes no further than it did when it was listed. */
struct chain atari_file_chain(struct dos *dos, const struct entry *entry);

/* The flags of a closed, unlocked file, given those of its kind of chain. */
uint8_t atari_closed_flags(const struct dos *dos, uint8_t flags, bool high);

#endif
