/* Apple Pascal, whose volumes are those of UCSD Pascal II. */
#ifndef FLOP_FS_PASCAL_BACKEND_H
#define FLOP_FS_PASCAL_BACKEND_H

#include "fs/common/backend.h"

extern const struct backend pascal_backend;

#endif
