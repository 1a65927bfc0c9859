/* The housekeeper's rounds, on which it learns of other programs' changes to the host's files. */
#ifndef FLOP_MOUNT_ROUNDS_H
#define FLOP_MOUNT_ROUNDS_H

#include "mount/mount.h"

/* Acts on the news of every place, polls the open images, and corrects the kernel. */
void rounds_make(struct mount *mount);

#endif
