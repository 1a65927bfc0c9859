/* The faults of SpartaDOS's own structures, and their repair. */
#ifndef FLOP_FS_SPARTA_CHECK_H
#define FLOP_FS_SPARTA_CHECK_H

#include "fs/common/backend.h"

void sparta_check(struct fs *fs, unsigned repairs, struct report *report);

#endif
