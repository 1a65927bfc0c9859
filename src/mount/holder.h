/* Telling a process's last close() of a file from the others, which FUSE does not do. */
#ifndef FLOP_MOUNT_HOLDER_H
#define FLOP_MOUNT_HOLDER_H

#include <stdbool.h>
#include <sys/types.h>

/* Whether the process has a descriptor that writes to the file. True also if there is no finding out. */
bool process_holds(pid_t process, dev_t device, ino_t inode);

#endif
