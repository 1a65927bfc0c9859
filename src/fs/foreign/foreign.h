/* Knowing the files that flopfs does not read, so that it leaves them alone and can say what they are. */
#ifndef FLOP_FS_FOREIGN_FOREIGN_H
#define FLOP_FS_FOREIGN_FOREIGN_H

#include "container/disk.h"

/* How good the signs are, and so at which point of detection they count. */
enum foreign_proof {
    FOREIGN_CERTAIN, /* no disk starts so by chance: before any container is tried */
    FOREIGN_LIKELY,  /* a real disk might: once no file system is found */
};

/* 0 unless the image is known by a proof of just this kind. Else it says what the file is, and which tool
 * reads it: ENOTSUP if it may hold an Apple, Atari or TRS-80 disk, and ENODEV if it holds none. */
int foreign_refuse(struct image *image, enum foreign_proof proof, struct error *error);

/* Refuses a disk that shows no sign of our machines, in a container that is for any. It fails in the same
 * way. */
int foreign_refuse_tracks(struct disk *disk, struct error *error);

#endif
