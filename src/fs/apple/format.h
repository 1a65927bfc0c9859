/* Making disks: INIT's empty file system, and a DOS to boot, taken from another disk. */
#ifndef FLOP_FS_APPLE_FORMAT_H
#define FLOP_FS_APPLE_FORMAT_H

#include "fs/apple/dos.h"

/* The NAME_SIZE bytes that name the program which the disk's DOS runs at boot, or NULL. */
const uint8_t *format_greeting(const struct dos *dos);

/* Members of `struct backend`. */
int apple_plan(const struct format_request *request, struct geometry *geometry, struct error *error);
int apple_format(struct disk *disk, const struct format_request *request, struct error *error);
int apple_install_system(struct fs *fs, const struct format_request *request, struct error *error);

#endif
