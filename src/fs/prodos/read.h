/* Listing and reading files. A file's resource fork is an entry of its own, which also owns the block that
 * describes both forks. */
#ifndef FLOP_FS_PRODOS_READ_H
#define FLOP_FS_PRODOS_READ_H

#include "fs/prodos/directory.h"

/* An entry's record, with a deleted one's first byte worked out. */
struct file {
    struct record record;
    bool resource;
    bool swapped;
    bool lost; /* deleted, and no longer whole */
};

struct file prodos_file(struct prodos *prodos, const struct entry *entry);

/* The caller frees `pieces`. */
struct chain prodos_file_chain(struct prodos *prodos, const struct file *file);

/* Adds the numbers of the blocks that a fork or a folder owns, each once. */
void prodos_file_blocks(struct prodos *prodos, const struct file *file, struct sector_list *blocks);

/* The entry of a live file that is in the slot of this number in a folder. */
struct entry prodos_entry(struct prodos *prodos, const struct file *file, uint32_t folder, uint32_t number);

static inline uint32_t entry_number(const struct entry *entry)
{
    return entry->position / 2;
}

/* The members of `struct backend` of the same names. */
void prodos_list(struct fs *fs, uint32_t id, bool deleted, struct entries *out);
int prodos_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error);
size_t prodos_surplus(struct fs *fs, const struct entry *entry);
int prodos_implies_type(struct fs *fs, const struct entry *entry);
void prodos_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);

#endif
