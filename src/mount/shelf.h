/* The images that are open. In a collection they open on first use, and the least recently used are closed
 * again, so that memory and descriptors stay bounded however many there are. */
#ifndef FLOP_MOUNT_SHELF_H
#define FLOP_MOUNT_SHELF_H

#include "mount/place.h"

struct shelf *shelf_new(void);
void shelf_free(struct shelf *shelf);

/* Opens an image for the first time. In a collection it opens for reading, whatever the mount allows. */
int shelf_probe(struct mount *mount, struct place *place, struct error *error);

/* Makes sure that the image is open, and with `writing`, that this mount is its writer. Logs a failure to
 * open it. The image that was used just before stays open too. */
int shelf_use(struct mount *mount, struct place *place, bool writing);

/* Closes the image if it is open. */
void shelf_close(struct mount *mount, struct place *place);

/* Follows another program's change to an open image. */
void shelf_follow(struct mount *mount, struct place *place);

/* Does that for all the open images, and closes those that have lain idle. */
void shelf_tend(struct mount *mount);

#endif
