/* Telling what is on a disk. */
#ifndef FLOP_FS_ATARI_PROBE_H
#define FLOP_FS_ATARI_PROBE_H

#include "fs/atari/dos.h"

/* The backend's functions of the same names. */
unsigned atari_probe(struct disk *disk, const struct fs_type *type);
const char *atari_identify(struct disk *disk, bool *sure);

#endif
