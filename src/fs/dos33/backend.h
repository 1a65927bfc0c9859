/* Apple DOS 3.1, 3.2 and 3.3, and the forms of 3.3 for 3.5-inch disks. */
#ifndef FLOP_FS_DOS33_BACKEND_H
#define FLOP_FS_DOS33_BACKEND_H

#include "fs/common/backend.h"

extern const struct backend dos33_backend;

#endif
