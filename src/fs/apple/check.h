/* Checking and repairing DOS's own structures. */
#ifndef FLOP_FS_APPLE_CHECK_H
#define FLOP_FS_APPLE_CHECK_H

#include "fs/backend.h"

/* A member of `struct backend`. */
void apple_check(struct fs *fs, unsigned repairs, struct report *report);

#endif
