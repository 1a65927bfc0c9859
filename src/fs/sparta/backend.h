/* SpartaDOS 1.1 to 3.3, SpartaDOS X and BW-DOS: SDFS 1.1, 2.0 and 2.1. */
#ifndef FLOP_FS_SPARTA_BACKEND_H
#define FLOP_FS_SPARTA_BACKEND_H

#include "fs/common/backend.h"

extern const struct backend sparta_backend;

#endif
