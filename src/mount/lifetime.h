/* Inodes and places last for as long as the kernel, or an inode below them, needs them. */
#ifndef FLOP_MOUNT_LIFETIME_H
#define FLOP_MOUNT_LIFETIME_H

#include "mount/inode.h"

/* Makes the inode stand for a node in another folder, or for another node. */
void inode_move(struct mount *mount, struct inode *inode, struct inode *parent, struct node *node);

/* Takes away lookups, and frees the inode, and then its parents, once nothing needs them. */
void inode_forget(struct mount *mount, struct inode *inode, uint64_t lookups);
void inode_free_all(struct mount *mount, struct inode *inode);

#endif
