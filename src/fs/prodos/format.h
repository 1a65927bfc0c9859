/* Making volumes. */
#ifndef FLOP_FS_PRODOS_FORMAT_H
#define FLOP_FS_PRODOS_FORMAT_H

#include "fs/common/backend.h"

/* The members of `struct backend` of the same names. */
bool prodos_is_system(struct fs *fs, const struct entry *entry);
int prodos_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int prodos_format(struct disk *disk, const struct format_request *request, struct error *error);
int prodos_install_system(struct fs *fs, const struct format_request *request, struct error *error);

#endif
