/* The host's file calls. Those that change a file go through one table, so that tests can fail or stop each.
 * The functions here return 0 or a negative errno. */
#ifndef FLOP_IMAGE_HOST_H
#define FLOP_IMAGE_HOST_H

#include <sys/stat.h>
#include <sys/types.h>

#include "base/buf.h"
#include "base/error.h"

/* Each call answers as its POSIX namesake does. */
struct host {
    int (*create)(const struct host *host, const char *path, mode_t mode); /* open() with O_EXCL */
    ssize_t (*pwrite)(const struct host *host, int fd, const void *data, size_t size, off_t offset);
    int (*ftruncate)(const struct host *host, int fd, off_t size);
    int (*fsync)(const struct host *host, int fd);
    int (*unlink)(const struct host *host, const char *path);
};

extern const struct host posix_host;

/* Opens a regular file without ever blocking, and says what anything else is. Returns the descriptor. */
int host_open(const char *path, int flags, struct stat *status, struct error *error);

/* Reads the start of a regular file. False if it is none, or is shorter. */
bool host_peek(const char *path, void *data, size_t size);

/* ESTALE if the file ends first. */
int host_read(int fd, void *data, size_t size, uint64_t offset);
int host_write(const struct host *host, int fd, struct span bytes, size_t offset);
int host_truncate(const struct host *host, int fd, size_t size);
int host_sync(const struct host *host, int fd);

/* Makes it durable that `path` exists, or that it does not. */
int host_sync_name(const struct host *host, const char *path);

/* Appends the folder that holds `path`, with a closing slash. */
void host_folder(const char *path, struct buf *folder);

bool host_same_file(const struct stat *a, const struct stat *b);
bool host_same_time(struct timespec a, struct timespec b);

/* Nanoseconds on a clock that never steps. */
int64_t host_clock(void);

/* Gives `result`, and if that is a failure, sets the text to "<doing>: <strerror>". */
int host_explain(int result, const char *doing, struct error *error);

#endif
