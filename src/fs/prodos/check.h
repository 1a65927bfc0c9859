/* The faults of a ProDOS volume, and their repair. */
#ifndef FLOP_FS_PRODOS_CHECK_H
#define FLOP_FS_PRODOS_CHECK_H

#include "fs/common/backend.h"

void prodos_check(struct fs *fs, unsigned repairs, struct report *report);

#endif
