/* What FUSE does not tell of the process behind a request: whether a close() is its last of a file, and which
 * threads are its own. */
#ifndef FLOP_MOUNT_HOLDER_H
#define FLOP_MOUNT_HOLDER_H

#include <sys/types.h>

#include "volume/volume.h"

enum holding {
    HOLDING_UNKNOWN,
    HOLDING_YES,
    HOLDING_NO,
};

/* Whether the process has a descriptor that writes to the file. Unknown without a /proc of this pid
 * namespace, for a process that this one may not look into, and for 0, which stands for all outside the
 * namespace. */
enum holding process_holds(pid_t process, dev_t device, ino_t inode);

/* The thread, asking now. */
struct caller process_as_caller(pid_t thread);

#endif
