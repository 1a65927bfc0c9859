/* Whether the layout and the free space of a disk that has opened are known well enough to write to it. */
#ifndef FLOP_FS_DOS33_HAZARD_H
#define FLOP_FS_DOS33_HAZARD_H

#include "fs/common/backend.h"

/* Sets fs->write_hazard and fs->hazard_mendable; or, if they hold for only one of two volumes, that one's
 * own. */
void dos33_judge_hazard(struct fs *fs);

#endif
