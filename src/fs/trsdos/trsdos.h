/* The file systems of the TRS-80: TRSDOS 2 and 1.3, NEWDOS+, NEWDOS/80, LDOS and TRSDOS 6. */
#ifndef FLOP_FS_TRSDOS_TRSDOS_H
#define FLOP_FS_TRSDOS_TRSDOS_H

#include "fs/backend.h"

extern const struct backend trsdos_backend;

#endif
