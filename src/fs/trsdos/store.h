/* Storing bytes as a file. */
#ifndef FLOP_FS_TRSDOS_STORE_H
#define FLOP_FS_TRSDOS_STORE_H

#include "fs/trsdos/chain.h"

/* The part of a live file's chain that is its own to change. */
void trsdos_walk_own(const struct layout *layout, unsigned dec, struct chain *chain);

/* Marks the granules of `old` free and those of `now` used; either may be NULL. */
int trsdos_update_gat(struct fs *fs, const struct granules *old, const struct granules *now,
                      struct error *error);

/* Makes the live file in a slot hold the bytes. `start` is where an overlay had best begin, or 0 for where it
 * does now. */
int trsdos_write_content(struct fs *fs, unsigned dec, struct span bytes, unsigned start, struct error *error);

/* The slot from which the DOS would load a file of this name, if that is free; else NO_DEC. */
unsigned trsdos_free_overlay_slot(const struct layout *layout, const struct stored_name *name);

/* NEWDOS/80 crashes on an overlay that is not a system file, which one that comes from the host is not. */
void trsdos_flag_if_overlay(const struct layout *layout, unsigned dec, uint8_t *fpde);

/* Ends a change to the file in a slot. */
int trsdos_reload(struct fs *fs, unsigned dec, struct entry *entry, int result);

/* Stores a system disk's overlay in the same slot of a new disk, from the same granule on if that is free. */
int trsdos_copy_overlay(struct fs *fs, struct fs *from, unsigned dec, struct error *error);

/* Members of `struct backend`. */
int trsdos_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error);
int trsdos_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error);

#endif
