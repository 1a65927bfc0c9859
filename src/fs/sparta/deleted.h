/* Which deleted entries can come back. Deleting leaves the record and the maps, but for the flags. */
#ifndef FLOP_FS_SPARTA_DELETED_H
#define FLOP_FS_SPARTA_DELETED_H

#include "fs/sparta/directory.h"

/* Fills in what a deleted entry's sectors say of it. It comes with its id and its name. */
void sparta_measure_deleted(struct sdfs *sdfs, const uint8_t *record, struct entry *entry);

/* Marks as damaged those of a folder's deleted entries that another of them has, or may have, overwritten. */
void sparta_weigh_rivals(struct sdfs *sdfs, struct entry *entries, size_t count);

#endif
