/* Finding ProDOS on a disk. */
#ifndef FLOP_FS_PRODOS_PROBE_H
#define FLOP_FS_PRODOS_PROBE_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. */
unsigned prodos_probe(struct disk *disk, const struct fs_type *type);
const char *prodos_identify(struct disk *disk);
int prodos_open(struct fs *fs, struct error *error);
void prodos_close(struct fs *fs);

#endif
