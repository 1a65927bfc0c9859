/* Looking at the host's files without ever entering this mount, which would wait for itself for ever. */
#ifndef FLOP_MOUNT_PATHS_H
#define FLOP_MOUNT_PATHS_H

#include <stdbool.h>
#include <sys/stat.h>

/* What tells one state of a file from another. */
struct stamp {
    dev_t device;
    ino_t inode;
    off_t size;
    struct timespec modified;
    struct timespec changed;
    mode_t mode;
};

/* Like lstat(), but from what the kernel already knows, so that it sends no request to a FUSE mount. With
 * `follow`, the path may be a link in /proc. */
int path_peek(int folder, const char *path, bool follow, struct stamp *stamp);

/* lstat(), for a path whose folder is real and not on `own`. ELOOP if the file is on that device. */
int path_stamp(const char *path, dev_t own, struct stamp *stamp);

/* The real path of `name` in the real folder `folder`, following links one step at a time; or NULL if it
 * leads nowhere, round in circles, or onto the device `own`. The caller frees it. */
char *path_resolve(const char *folder, const char *name, dev_t own, struct stamp *stamp);

bool stamps_agree(const struct stamp *a, const struct stamp *b);

/* Whether a real path is `folder` or lies inside it. */
bool path_is_within(const char *path, const char *folder);

#endif
