/* Answering requests. Each answer first brings the kernel's caches up to date with what the request did. */
#ifndef FLOP_MOUNT_REPLY_H
#define FLOP_MOUNT_REPLY_H

#include "mount/inode.h"

/* Answers with 0 or a negative errno. */
void reply_result(fuse_req_t request, int result);

/* The same for the outcome of a call on the inode's volume. A refusal goes into the volume's logbook,
 * under `name` or, if that is NULL, the inode's own; and into the log too if its errno leaves the cause open.
 */
void reply_outcome(fuse_req_t request, struct inode *inode, const char *name, int result);
void log_outcome(const struct mount *mount, struct inode *inode, const char *name, int result);

/* The same for a request that the mount refuses by itself. */
void reply_refusal(fuse_req_t request, struct inode *inode, const char *name, int result, const char *why);

/* Describes an inode under a name, and counts the kernel's hold on it. */
int entry_fill(struct mount *mount, struct inode *folder, const char *name, struct inode *inode,
               struct fuse_entry_param *entry);

/* Answers a request that has found or made the inode. */
void reply_entry(fuse_req_t request, struct inode *folder, const char *name, struct inode *inode);

#endif
