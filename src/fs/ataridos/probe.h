/* Telling what is on a disk. */
#ifndef FLOP_FS_ATARIDOS_PROBE_H
#define FLOP_FS_ATARIDOS_PROBE_H

#include "fs/ataridos/state.h"

/* The backend's functions of the same names. */
unsigned ataridos_probe(struct disk *disk, const struct fs_type *type);
const char *ataridos_identify(struct disk *disk, bool *sure);

#endif
