/* The part of detection that formatting shares. */
#ifndef FLOP_FS_DETECT_H
#define FLOP_FS_DETECT_H

#include "fs/common/backend.h"

/* Opens the backend on a disk, which it takes over, also if it fails. */
int fs_attach(const struct backend *backend, const struct fs_type *type, struct disk *disk, struct fs **fs,
              struct error *error);

#endif
