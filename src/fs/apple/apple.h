/* Apple DOS 3.1, 3.2 and 3.3. */
#ifndef FLOP_FS_APPLE_APPLE_H
#define FLOP_FS_APPLE_APPLE_H

#include "fs/backend.h"

extern const struct backend apple_backend;

#endif
