/* Checking and repairing what only this DOS has. */
#ifndef FLOP_FS_ATARIDOS_CHECK_H
#define FLOP_FS_ATARIDOS_CHECK_H

#include "fs/common/backend.h"

/* The backend's function of the same name. */
void ataridos_check(struct fs *fs, unsigned repairs, struct report *report);

#endif
