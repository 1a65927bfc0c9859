/* Which new names are litter and which go to the disk, and moving a file from the one to the other. */
#ifndef FLOP_MOUNT_SORTING_H
#define FLOP_MOUNT_SORTING_H

#include "mount/inode.h"

/* Whether a file of this name and size, put into a folder of an image, would be litter. */
bool sorting_is_litter(struct node *folder, const char *name, uint64_t size);

/* EPERM for a name that no folder may have. A desktop that cannot make its trash offers to delete instead. */
int sorting_check_folder(struct node *folder, const char *name);

/* Looks a name up for a change. Gives its node, or else its litter, and NULL for the other. */
int sorting_find(fuse_req_t request, struct inode *folder, const char *name, struct node **node,
                 struct inode **litter);

/* Makes a file or a symbolic link that is litter. */
int sorting_make_litter(struct mount *mount, struct inode *folder, const char *name, mode_t mode,
                        struct span bytes, struct inode **inode);

/* Deletes litter: one file, or all that is in a folder. Both accept NULL. */
void sorting_delete(struct mount *mount, struct inode *inode);
void sorting_delete_all(struct mount *mount, struct inode *folder);

/* Stores litter as a file of this name, over another only if `replace`. The inode stops being litter, and is
 * left to the caller to move to its node. */
int sorting_store(struct mount *mount, struct inode *inode, struct node *folder, const char *name,
                  bool replace);

/* Takes a file off the disk, and makes its inode litter of this name. It is left to the caller to move. */
int sorting_lift(struct mount *mount, struct inode *inode, const char *name);

#endif
