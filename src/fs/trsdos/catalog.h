/* The catalog as each DOS's DIR prints it. */
#ifndef FLOP_FS_TRSDOS_CATALOG_H
#define FLOP_FS_TRSDOS_CATALOG_H

#include "fs/common/backend.h"

/* A member of `struct backend`. */
void trsdos_catalog(struct fs *fs, struct buf *out);

#endif
