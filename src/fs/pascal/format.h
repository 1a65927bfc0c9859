/* Making new disks. */
#ifndef FLOP_FS_PASCAL_FORMAT_H
#define FLOP_FS_PASCAL_FORMAT_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. */
int pascal_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int pascal_format(struct disk *disk, const struct format_request *request, struct error *error);
int pascal_install_system(struct fs *fs, const struct format_request *request, struct error *error);

#endif
