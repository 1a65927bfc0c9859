/* Litter: the files that editors and desktops leave beside the user's own. It lives in the mount's memory,
 * so that only looking at a disk does not write to it. Each is an inode with no node, which opens by its
 * exact name and is not listed. A file on the disk that answers to the name comes first. */
#ifndef FLOP_MOUNT_LITTER_H
#define FLOP_MOUNT_LITTER_H

#include <sys/stat.h>

#include "mount/inode.h"

/* For the whole mount. Past either comes ENOSPC. */
enum {
    LITTER_MAX_FILES = 4096,
    LITTER_MAX_BYTES = 32 << 20,
};

#define LITTER_IS_FULL "the memory for the files of editors and desktops is full; unmounting empties it"

struct litter {
    char *name; /* NULL once it is deleted */
    struct buf bytes;
    mode_t mode;
    struct timespec mtime;
};

/* Whether a file of this name and size is litter. */
bool litter_takes(const char *name, uint64_t size);

/* Whether it is what a desktop calls its trash folder. */
bool litter_is_trash(const char *name);

/* The litter of this name in a folder, or NULL. */
struct inode *litter_find(const struct inode *folder, const char *name);

/* ENOSPC unless there is room for so many more files and bytes. */
int litter_room(const struct mount *mount, size_t files, uint64_t bytes);

/* Makes an inode litter, once there is known to be room; and makes it stop being that, if it is. */
void litter_begin(struct mount *mount, struct inode *inode, const char *name, mode_t mode, struct span bytes);
void litter_end(struct mount *mount, struct inode *inode);

/* Renames it, or with NULL deletes it. An inode stays in memory for as long as it has a name. */
void litter_set_name(struct inode *inode, const char *name);

int litter_resize(struct mount *mount, struct inode *inode, uint64_t size);
int litter_write(struct mount *mount, struct inode *inode, uint64_t offset, struct span bytes);

/* Fills in the kind, mode, links, size and time. */
void litter_stat(const struct inode *inode, struct stat *status);

/* Takes the mode and the time from a request to set attributes. */
void litter_set_attributes(struct inode *inode, const struct stat *wanted, int which);

#endif
