/* The extended attributes of files and of the disk. */
#ifndef FLOP_FS_SPARTA_ATTRIBUTES_H
#define FLOP_FS_SPARTA_ATTRIBUTES_H

#include "fs/sparta/layout.h"

extern const struct file_attribute sparta_file_attributes[];
extern const struct disk_attribute sparta_disk_attributes[];

/* Puts a volume name into its field of sector 1. EINVAL if it does not fit. */
int sparta_put_name(uint8_t *header, const char *name, struct error *error);

/* Finds the file that the boot code loads, and appends its path unless `path` is NULL. */
bool sparta_find_boot_file(struct fs *fs, struct entry *file, struct buf *path);

/* The backend's function: whether this is a DOS that the disk boots. */
bool sparta_is_dos(struct fs *fs, const struct entry *entry);

#endif
