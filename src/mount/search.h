/* Finding what a folder or zip file of a collection has under a name. */
#ifndef FLOP_MOUNT_SEARCH_H
#define FLOP_MOUNT_SEARCH_H

#include "mount/place.h"

/* The place of that name in a folder or zip file. ENOENT for what is left out: other files, images that
 * cannot be read, and links that lead round in circles. */
int place_lookup(struct mount *mount, struct place *folder, const char *name, struct place **place);

/* For a listing: has the scouts look into the names that follow from `index` on. Those before `*foreseen`
 * have been seen to, and it is moved on. */
void place_foresee(struct mount *mount, struct place *folder, size_t index, size_t *foreseen);

#endif
