/* The name by which a thread has reached a file. Writing to `GAME#062000` keeps that type and writing to
 * `GAME` does not, but the kernel opens a file by its inode alone. It does look the name up just before, in
 * the same thread, as long as it may not cache it. So the lookups are noted here, and the volume hears of a
 * name only when a write follows. */
#ifndef FLOP_MOUNT_SPOKEN_H
#define FLOP_MOUNT_SPOKEN_H

#include "mount/inode.h"

struct spoken *spoken_new(void);
void spoken_free(struct spoken *spoken);

/* Notes a lookup. */
void spoken_note(fuse_req_t request, struct inode *inode, const char *name);

/* The name of the caller's last lookup, if that found this inode by a name that states its type; else "". */
const char *spoken_name(fuse_req_t request, const struct inode *inode);

#endif
