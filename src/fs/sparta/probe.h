/* Whether a disk is SpartaDOS's, and whether it is safe to write: the backend's functions of the same names.
 */
#ifndef FLOP_FS_SPARTA_PROBE_H
#define FLOP_FS_SPARTA_PROBE_H

#include "fs/common/backend.h"

extern const struct fs_type sparta_types[];

unsigned sparta_probe(struct disk *disk, const struct fs_type *type);
const char *sparta_identify(struct disk *disk);
int sparta_open(struct fs *fs, struct error *error);
void sparta_close(struct fs *fs);

#endif
