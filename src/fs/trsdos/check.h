/* Checking and repairing the boot sector, the GAT, the HIT and the entries. */
#ifndef FLOP_FS_TRSDOS_CHECK_H
#define FLOP_FS_TRSDOS_CHECK_H

#include "fs/common/backend.h"

/* A member of `struct backend`. */
void trsdos_check(struct fs *fs, unsigned repairs, struct report *report);

#endif
