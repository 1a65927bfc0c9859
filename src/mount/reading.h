/* Reading while another program changes the image.
 *
 * On a read-only mount the kernel opens files without asking, so it may be reading any inode that it knows,
 * even an orphan: one whose file has gone, or whose image has changed while it was closed. A path that meets
 * ESTALE is looked up again, but read() and fstat() just fail. So an orphan stays the old file if the kernel
 * has its bytes, and else becomes a copy of the file that now has its name. The last few files of which the
 * kernel has only a part are kept whole, in case they become orphans. */
#ifndef FLOP_MOUNT_READING_H
#define FLOP_MOUNT_READING_H

#include "mount/inode.h"

/* inode_stat(), for orphans too. */
int reading_stat(struct mount *mount, struct inode *inode, struct stat *status);

void reading_operations(struct fuse_lowlevel_ops *operations);

#endif
