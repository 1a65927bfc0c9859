/* Telling a process's last close() of a file from the others, which FUSE does not do. */
#ifndef FLOP_MOUNT_HOLDER_H
#define FLOP_MOUNT_HOLDER_H

#include <sys/types.h>

enum holding {
    HOLDING_UNKNOWN,
    HOLDING_YES,
    HOLDING_NO,
};

/* Whether the process has a descriptor that writes to the file. Unknown without a /proc of this pid
 * namespace, for a process that this one may not look into, and for 0, which stands for all outside the
 * namespace. */
enum holding process_holds(pid_t process, dev_t device, ino_t inode);

#endif
