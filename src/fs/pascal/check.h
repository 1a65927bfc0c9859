/* Faults in the directory, and their repair. */
#ifndef FLOP_FS_PASCAL_CHECK_H
#define FLOP_FS_PASCAL_CHECK_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. */
void pascal_check(struct fs *fs, unsigned repairs, struct report *report);
int pascal_set_allocation(struct fs *fs, uint32_t sector, bool used);

#endif
