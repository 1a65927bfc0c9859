/* Listing and reading files.
 *
 * Entries shift whenever a file comes or goes, so an id is made from the name, which stays. A position is
 * made from the first block, so that a listing that is under way outlasts the deletion of its files. */
#ifndef FLOP_FS_PASCAL_READ_H
#define FLOP_FS_PASCAL_READ_H

#include "fs/pascal/directory.h"

/* Fills in the id of each slot. */
void pascal_ids(const struct pascal *pascal, uint32_t ids[MAX_FILES]);

struct entry pascal_entry(const struct pascal *pascal, unsigned slot);

/* The slot that an entry now has, or ENOENT. */
int pascal_find(const struct pascal *pascal, const struct entry *entry, struct error *error);

/* Whether another file has the name of the one in this slot. */
bool pascal_has_namesake(const struct pascal *pascal, unsigned slot);

/* The members of `struct backend` of the same names. */
void pascal_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);
int pascal_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error);
size_t pascal_surplus(struct fs *fs, const struct entry *entry);
bool pascal_is_system(struct fs *fs, const struct entry *entry);
void pascal_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out);
enum allocation pascal_allocation(struct fs *fs, uint32_t sector);

/* Whether each file's id and position follow from its own record alone, so that no change to another alters
 * them. */
bool pascal_is_plain(const struct pascal *pascal);

#endif
