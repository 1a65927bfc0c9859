/* Making data disks. */
#ifndef FLOP_FS_TRSDOS_FORMAT_H
#define FLOP_FS_TRSDOS_FORMAT_H

#include "fs/common/backend.h"

/* Members of `struct backend`. */
int trsdos_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int trsdos_format(struct disk *disk, const struct format_request *request, struct error *error);

#endif
