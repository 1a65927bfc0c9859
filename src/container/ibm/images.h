/* HFE and IMD: images of tracks that do not say which machine wrote them.
 *
 * Each machine's folder makes its own containers out of these. A disk that they open has the geometry of the
 * tracks, and the bytes as they are recorded. */
#ifndef FLOP_CONTAINER_IBM_IMAGES_H
#define FLOP_CONTAINER_IBM_IMAGES_H

#include "container/ibm/tracks.h"

int hfe_open(struct disk *disk, struct error *error);
void hfe_close(struct disk *disk);
int hfe_finish(struct disk *disk, struct error *error);
image_builder hfe_build;

int imd_open(struct disk *disk, struct error *error);
void imd_close(struct disk *disk);
int imd_finish(struct disk *disk, struct error *error);
image_builder imd_build;

/* The table of `hfe` or `imd` for a machine that takes the tracks as they are. */
#define IBM_CONTAINER(kind, title, machine, creator)                                                         \
    {                                                                                                        \
        .name = (title), .family = (machine), .extensions = #kind, .has_magic = true, .any_machine = true,   \
        .open = kind##_open, .close = kind##_close, .inspect = tracks_inspect, .read = tracks_read,          \
        .write = tracks_write, .finish = kind##_finish, .create = (creator),                                 \
    }

#endif
