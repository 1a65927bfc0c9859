/* Reading files: their entries, their bytes and their sectors. */
#ifndef FLOP_FS_DOS33_READ_H
#define FLOP_FS_DOS33_READ_H

#include "fs/dos33/attributes.h"
#include "fs/dos33/chain.h"
#include "fs/dos33/directory.h"

/* A catalog entry, and what it leads to. */
struct file {
    unsigned slot;
    uint8_t record[SLOT_SIZE]; /* the slot's bytes when the file was loaded */
    const struct file_type *type;
    size_t stated_length; /* in its header, if its type has one */
    size_t room;          /* how many bytes its sectors span after any header */
    struct chain chain;
};

void dos33_file_load(const struct dos *dos, unsigned slot, struct file *file);

/* The size of the content. */
size_t dos33_file_size(const struct dos *dos, const struct file *file);

/* Whether the entry is only there to be seen in the catalog: it has an odd name, and no data. */
bool dos33_file_is_decoration(const struct file *file);

/* Fills in the entry of a live slot. */
void dos33_file_entry(const struct dos *dos, unsigned slot, struct entry *entry);

/* What `list` and `sectors` do, for one volume and for one file. */
void dos33_list_files(struct dos *dos, bool deleted, struct entries *out);
void dos33_file_sectors(const struct dos *dos, unsigned slot, struct sector_list *out);

/* Members of `struct backend`. */
int dos33_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
               struct error *error);
size_t dos33_surplus(struct fs *fs, const struct entry *entry);

/* The first empty sector of the catalog that the file's chain takes for a list, or NO_SECTOR. */
uint32_t dos33_file_borrowed_list(const struct dos *dos, unsigned slot);

#endif
