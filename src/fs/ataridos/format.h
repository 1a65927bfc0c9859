/* Making disks. These are the backend's functions of the same names. */
#ifndef FLOP_FS_ATARIDOS_FORMAT_H
#define FLOP_FS_ATARIDOS_FORMAT_H

#include "fs/common/backend.h"

int ataridos_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int ataridos_format(struct disk *disk, const struct format_request *request, struct error *error);
int ataridos_install_system(struct fs *fs, const struct format_request *request, struct error *error);

#endif
