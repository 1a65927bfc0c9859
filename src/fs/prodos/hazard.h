/* The reasons not to write to a volume whose files can be read. */
#ifndef FLOP_FS_PRODOS_HAZARD_H
#define FLOP_FS_PRODOS_HAZARD_H

#include "fs/common/backend.h"

/* Sets fs->write_hazard and fs->hazard_mendable. */
void prodos_judge_hazard(struct fs *fs);

#endif
