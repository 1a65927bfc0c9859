/* Checking and repairing DOS's own structures. */
#ifndef FLOP_FS_DOS33_CHECK_H
#define FLOP_FS_DOS33_CHECK_H

#include "fs/common/backend.h"

/* A member of `struct backend`. */
void dos33_check(struct fs *fs, unsigned repairs, struct report *report);

#endif
