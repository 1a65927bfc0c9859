/* The handlers of the kernel's requests. Each file of them fills in its own part of libfuse's table. */
#ifndef FLOP_MOUNT_OPERATIONS_H
#define FLOP_MOUNT_OPERATIONS_H

#include "mount/inode.h"

void name_operations(struct fuse_lowlevel_ops *operations);
void renaming_operations(struct fuse_lowlevel_ops *operations);
void attribute_operations(struct fuse_lowlevel_ops *operations);
void file_operations(struct fuse_lowlevel_ops *operations);

/* Sets a file's size through an open file, or with NULL as a change of its own. */
int file_truncate(fuse_req_t request, struct inode *inode, const struct fuse_file_info *info, uint64_t size);

/* Makes the open files of an inode follow it, when it has become litter or has stopped being that. */
void files_follow(struct mount *mount, struct inode *inode);

/* Ends the files that are still open when the mount ends. After an unmount, one that its program had closed
 * is committed, since the kernel may have dropped the request that would have done that. */
void files_abandon(struct mount *mount, bool unmounted);

#endif
