/* Making a bitmap for a disk that has lost its own. */
#ifndef FLOP_FS_ATARIDOS_REBUILD_H
#define FLOP_FS_ATARIDOS_REBUILD_H

#include "fs/ataridos/state.h"

/* Wipes the VTOCs, and marks free only what is known to be: blank sectors that nothing owns, and whole
 * deleted files. Other data may be a program's, so it stays in use. Needs fs->claims. */
void ataridos_rebuild_bitmap(struct dos *dos);

#endif
