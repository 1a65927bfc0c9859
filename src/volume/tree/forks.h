/* A file and its resource fork are two files here, but share one entry of the directory, so a change to
 * either may make, alter or remove the other.
 *
 * The disk cannot hold a resource fork alone. Where the file has been deleted, or has not come yet, the disk
 * has an empty one that the tree leaves out: a vacancy. The next file of that name fills it, and it goes when
 * the fork goes. Only the tree knows that, so whoever opens the image next sees the empty file. */
#ifndef FLOP_VOLUME_TREE_FORKS_H
#define FLOP_VOLUME_TREE_FORKS_H

#include "volume/tree/file.h"

/* The other of the two that have this name in a folder, or NULL. */
struct file *fork_kin(const struct file *folder, const struct stored_name *name);

/* Brings that other one in step with the disk, after a change to `entry`, as it was or as it now is. */
void fork_follow(struct file *folder, const struct entry *entry);

/* Whether the entry is a file's that has a resource fork. */
static inline bool entry_has_fork(const struct entry *entry)
{
    return entry->forked && !name_is_fork(&entry->name);
}

/* Gives the vacancy that a file of this name would fill, if there is one. */
bool folder_vacancy(const struct file *folder, const struct stored_name *name, struct entry *vacancy);

/* Gives the vacancy beside a file, if that is a resource fork and has one. */
bool fork_vacancy(const struct file *fork, struct entry *vacancy);

/* Edits the disk as fs_remove() does, but takes no other file's bytes along, and leaves no vacancy alone. */
int fork_remove_one(struct file *file);

#endif
