/* Apple's ProDOS, as ProDOS 8 and GS/OS write it. */
#ifndef FLOP_FS_PRODOS_BACKEND_H
#define FLOP_FS_PRODOS_BACKEND_H

#include "fs/common/backend.h"

extern const struct backend prodos_backend;

#endif
