/* A file and its resource fork are two files here, but share one entry of the directory, so a change to
 * either may make, alter or remove the other. */
#ifndef FLOP_VOLUME_TREE_FORKS_H
#define FLOP_VOLUME_TREE_FORKS_H

#include "volume/tree/file.h"

/* The other of the two that have this name in a folder, or NULL. */
struct file *fork_kin(const struct file *folder, const struct stored_name *name);

/* Brings that other one in step with the disk, after a change to `entry`, as it was or as it now is. */
void fork_follow(struct file *folder, const struct entry *entry);

#endif
