/* Naming an Apple II disk that has no directory of any kind. */
#ifndef FLOP_FS_DOS33_BARE_H
#define FLOP_FS_DOS33_BARE_H

#include "container/disk.h"

/* Answers as the backend's `identify` does. */
const char *bare_disk_name(struct disk *disk, bool *sure);

#endif
