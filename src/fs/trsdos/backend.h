/* The file systems of the TRS-80: TRSDOS 2 and 1.3, NEWDOS+, NEWDOS/80, LDOS and TRSDOS 6. */
#ifndef FLOP_FS_TRSDOS_BACKEND_H
#define FLOP_FS_TRSDOS_BACKEND_H

#include "fs/common/backend.h"

extern const struct backend trsdos_backend;

#endif
