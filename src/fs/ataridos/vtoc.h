/* The bitmap of free sectors, and allocation from it. */
#ifndef FLOP_FS_ATARIDOS_VTOC_H
#define FLOP_FS_ATARIDOS_VTOC_H

#include "fs/ataridos/state.h"

/* A VTOC's free count: where it is, what it says, and what it should say. */
struct free_count {
    uint32_t sector;
    uint32_t stated;
    uint32_t marked;
};

/* Writes the code and the total into a VTOC that can be read. */
void ataridos_write_vtoc_header(struct dos *dos);

/* Writes the VTOCs of an empty disk. */
void ataridos_format_vtoc(struct dos *dos);

/* Wipes the VTOCs, so that every sector is marked used. */
void ataridos_clear_vtoc(struct dos *dos);

bool ataridos_is_marked_free(const struct dos *dos, uint32_t sector);

/* How many sectors from `first` on the first VTOC marks free, those trimmed from the image included. */
uint32_t ataridos_count_marked(const struct dos *dos, uint32_t first);

/* The free space that the DOS prints. */
uint32_t ataridos_stated_free(const struct dos *dos);

/* Fills in a count for each VTOC that can be read, and returns how many that is. */
size_t ataridos_free_counts(struct dos *dos, struct free_count counts[2]);

/* Whether DOS 2.5's copy of the first bitmap differs from it. */
bool ataridos_copy_is_stale(const struct dos *dos);

/* How many sectors can be allocated. */
uint32_t ataridos_available(struct dos *dos);

/* The lowest sector from `from` on that can be allocated, or 0. */
uint32_t ataridos_next_available(struct dos *dos, uint32_t from);

/* Marks a sector used or free, if it has a bit that can be changed. Ends with ataridos_settle(). */
void ataridos_mark(struct dos *dos, uint32_t sector, bool used);

/* Marks a sector free, unless it is someone else's or not for data. */
void ataridos_release(struct dos *dos, uint32_t sector);

/* Lets a sector be allocated again, if it is free, now that an entry no longer dangles at this index. */
void ataridos_reconsider(struct dos *dos, uint32_t index);

/* Makes the counts and the copy agree with the bitmap: if it has changed, or else if `anyway`. */
void ataridos_settle(struct dos *dos, bool anyway);

/* The backend's functions of the same names. */
enum allocation ataridos_allocation(struct fs *fs, uint32_t index);
int ataridos_set_allocation(struct fs *fs, uint32_t index, bool used);

#endif
