/* Telling from the directory what shape a headerless image has (see container/trs80/bare.h). */
#ifndef FLOP_FS_TRSDOS_DUMP_H
#define FLOP_FS_TRSDOS_DUMP_H

#include "fs/trsdos/search.h"

/* Does what trsdos_find_layout() does, over every shape, and settles the disk in the best. False, with the
 * disk as it was, if none fits or if two fit as well and would give a file different bytes. */
bool trsdos_settle_dump(struct disk *disk, const struct fs_type *type, enum lead lead,
                        struct candidate *best);

#endif
