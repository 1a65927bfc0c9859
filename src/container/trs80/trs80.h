/* The containers of TRS-80 disks. */
#ifndef FLOP_CONTAINER_TRS80_TRS80_H
#define FLOP_CONTAINER_TRS80_TRS80_H

#include "container/ibm/tracks.h"

extern const struct container jv1_container, jv3_container, dmk_container;
extern const struct container trs80_hfe_container, trs80_imd_container;

/* tracks_create(), unless the disk is a dump whose shape is only a guess. */
int trs80_create(struct disk *from, image_builder *build, struct buf *out, struct error *error);

#endif
