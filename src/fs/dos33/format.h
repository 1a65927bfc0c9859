/* Making disks: INIT's empty file system, and a DOS to boot, taken from another disk. */
#ifndef FLOP_FS_DOS33_FORMAT_H
#define FLOP_FS_DOS33_FORMAT_H

#include "fs/dos33/layout.h"

/* The NAME_SIZE bytes that name the program which the disk's DOS runs at boot, or NULL. */
const uint8_t *dos33_format_greeting(const struct dos *dos);

/* Members of `struct backend`. */
int dos33_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int dos33_format(struct disk *disk, const struct format_request *request, struct error *error);
int dos33_install_system(struct fs *fs, const struct format_request *request, struct error *error);

#endif
