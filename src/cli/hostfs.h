/* Files and folders on the host. Below the target folder, no symbolic link is ever followed. */
#ifndef FLOP_CLI_HOSTFS_H
#define FLOP_CLI_HOSTFS_H

#include <sys/stat.h>

#include "base/buf.h"
#include "base/error.h"

/* What follows the last '/'. */
const char *path_last(const char *path);

/* Lengthens a path by one part, and returns the size to cut it back to. */
size_t path_push(struct buf *path, const char *part);

/* Appends a whole file, or standard input for "-", and says whether it is read-only. EFBIG past `limit`. */
int hostfs_read(const char *path, size_t limit, struct buf *out, bool *read_only, struct error *error);

/* These three make what is missing, and return a descriptor for the caller to close. */

/* The folder that the user named. */
int hostfs_open_target(const char *path, struct error *error);

/* A folder in another. */
int hostfs_enter(int parent, const char *name, struct error *error);

/* The folder that is to hold the last part of a path below `top`. No part may be "..". */
int hostfs_enter_parents(int top, const char *path, struct error *error);

/* Whether the host takes the name for that of a file or folder that it lists under another, as FAT does. */
bool hostfs_is_other_spelling(int folder, const char *name);

struct hostfs_file {
    const char *name;
    struct span bytes;
    bool read_only;
    struct timespec mtime;
};

/* Writes a file whole or not at all. It takes the place of any other but the file at `spared`. */
int hostfs_write(int folder, const struct hostfs_file *file, const char *spared, struct error *error);

#endif
