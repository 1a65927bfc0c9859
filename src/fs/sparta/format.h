/* Making an empty disk, and making it boot the DOS of another: the backend's functions of the same names. */
#ifndef FLOP_FS_SPARTA_FORMAT_H
#define FLOP_FS_SPARTA_FORMAT_H

#include "fs/common/backend.h"

int sparta_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int sparta_format(struct disk *disk, const struct format_request *request, struct error *error);
int sparta_install_system(struct fs *fs, const struct format_request *request, struct error *error);

#endif
