/* The connection to the kernel, from mounting to unmounting. */
#ifndef FLOP_MOUNT_SESSION_H
#define FLOP_MOUNT_SESSION_H

#include "mount/mount.h"

/* Mounts, and says what is wrong if that fails. `source` is what mount tables show. */
bool session_mount(struct mount *mount, const char *source);

/* Serves requests until the mount is unmounted or a signal ends it. False if the connection failed. */
bool session_serve(struct mount *mount);

void session_end(struct mount *mount);

#endif
