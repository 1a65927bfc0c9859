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
 * open it. On a writable mount, the image that was used just before stays open too. */
int shelf_use(struct mount *mount, struct place *place, bool writing);

/* Closes the image if it is open. */
void shelf_close(struct mount *mount, struct place *place);

/* Notices whether the host's file has changed, and takes in the change; or the same by a stamp just taken. */
void shelf_refresh(struct mount *mount, struct place *place);
void shelf_take_stamp(struct mount *mount, struct place *place, const struct stamp *stamp);

/* Starts watching a place, if it is not being watched. An image's bytes are covered once it is open. */
void shelf_watch(struct mount *mount, struct place *place);

/* Finds out who else has the place's file open. A writer who has come is news. */
void shelf_seek_company(struct mount *mount, struct place *place);

/* The image's watch has ended; and if `written`, its bytes may have changed while its times have not. */
void shelf_doubt(struct mount *mount, struct place *place, bool written);

/* Follows other programs' changes to all the open images, and closes those that have lain idle. */
void shelf_tend(struct mount *mount);

#endif
