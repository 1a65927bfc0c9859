/* Checking and repairing what only this DOS has. */
#ifndef FLOP_FS_ATARI_CHECK_H
#define FLOP_FS_ATARI_CHECK_H

#include "fs/backend.h"

/* The backend's function of the same name. */
void atari_check(struct fs *fs, unsigned repairs, struct report *report);

#endif
