/* Telling whether a disk whose files can be read may also be written. */
#ifndef FLOP_FS_ATARIDOS_HAZARD_H
#define FLOP_FS_ATARIDOS_HAZARD_H

#include "fs/ataridos/state.h"

/* Sets the hazard in dos->fs, and dos->title_card and dos->bitmap_lost. */
void ataridos_judge_hazard(struct dos *dos);

#endif
