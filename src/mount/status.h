/* The node behind an inode, and its status. Asking opens its image if need be. */
#ifndef FLOP_MOUNT_STATUS_H
#define FLOP_MOUNT_STATUS_H

#include "mount/inode.h"

/* The node, opening its image if need be. With `writing`, as the image's one writer. EPERM outside an image,
 * ENOTSUP for litter, and EROFS for `writing` on a read-only mount, which the kernel may have been told to
 * take for writable. */
int inode_node(struct mount *mount, struct inode *inode, bool writing, struct node **node);

/* The same for writing, and tells the volume who is asking. */
int inode_node_for(fuse_req_t request, struct inode *inode, struct node **node);

int inode_stat(struct mount *mount, struct inode *inode, struct stat *status);

/* The status of a file as inode_stat() last gave it. */
void inode_stat_as_told(const struct mount *mount, const struct inode *inode, struct stat *status);

#endif
