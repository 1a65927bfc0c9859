/* The extended attributes of files and of the disk. */
#ifndef FLOP_FS_TRSDOS_ATTRIBUTES_H
#define FLOP_FS_TRSDOS_ATTRIBUTES_H

#include "fs/common/backend.h"

/* The disk's own attributes, as printable text. */
bool trsdos_get_name(struct fs *fs, struct buf *value);
bool trsdos_get_date(struct fs *fs, struct buf *value);
int trsdos_set_auto(struct fs *fs, const char *value, struct error *error);

/* Members of `struct backend`. */
extern const struct file_attribute trsdos_file_attributes[];
extern const struct disk_attribute trsdos_disk_attributes[];

#endif
