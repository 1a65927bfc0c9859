/* The host's file calls, made whole: retried when interrupted or short. */
#include "image/host.h"

#include <fcntl.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    LEASE_TRIES = 500,
    LEASE_PAUSE_NS = 1000 * 1000,
};

static int posix_create(const struct host *host, const char *path, mode_t mode)
{
    (void)host;
    return open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
}

static ssize_t posix_pwrite(const struct host *host, int fd, const void *data, size_t size, off_t offset)
{
    (void)host;
    return pwrite(fd, data, size, offset);
}

static int posix_ftruncate(const struct host *host, int fd, off_t size)
{
    (void)host;
    return ftruncate(fd, size);
}

static int posix_fsync(const struct host *host, int fd)
{
    (void)host;
    return fsync(fd);
}

static int posix_unlink(const struct host *host, const char *path)
{
    (void)host;
    return unlink(path);
}

const struct host posix_host = {posix_create, posix_pwrite, posix_ftruncate, posix_fsync, posix_unlink};

static int require_regular(const struct stat *status, struct error *error)
{
    if (S_ISREG(status->st_mode)) {
        return 0;
    }
    if (S_ISDIR(status->st_mode)) {
        return fail(error, EISDIR, "this is a folder, not a disk image");
    }
    return fail(error, EINVAL, "this is a %s, not a disk image; copy its content to a file first",
                S_ISFIFO(status->st_mode)   ? "pipe"
                : S_ISSOCK(status->st_mode) ? "socket"
                                            : "device");
}

/* A mount takes a lease for a moment, to learn who has the file open. */
static int open_past_lease(const char *path, int flags)
{
    int fd = open(path, flags);

    for (int tries = 0; fd < 0 && errno == EWOULDBLOCK && tries < LEASE_TRIES; tries++) {
        nanosleep(&(struct timespec){.tv_nsec = LEASE_PAUSE_NS}, NULL);
        fd = open(path, flags);
    }
    return fd;
}

int host_open(const char *path, int flags, struct stat *status, struct error *error)
{
    /* Look first: merely opening a device or a pipe can disturb it. */
    int result = stat(path, status) == 0 ? require_regular(status, error) : fail_errno(error, NULL);
    if (result < 0) {
        return result;
    }
    int fd = open_past_lease(path, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (fd < 0) {
        return fail_errno(error, NULL);
    }
    result = fstat(fd, status) == 0 ? require_regular(status, error) : fail_errno(error, NULL);
    if (result < 0) {
        close(fd);
        return result;
    }
    return fd;
}

int host_read(int fd, void *data, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(fd, (uint8_t *)data + done, size - done, (off_t)(offset + done));
        if (count > 0) {
            done += (size_t)count;
        } else if (count == 0) {
            return -ESTALE;
        } else if (errno != EINTR) {
            return -errno;
        }
    }
    return 0;
}

bool host_peek(const char *path, void *data, size_t size)
{
    struct stat status;
    int fd = host_open(path, O_RDONLY, &status, NULL);
    bool whole = fd >= 0 && host_read(fd, data, size, 0) == 0;

    if (fd >= 0) {
        close(fd);
    }
    return whole;
}

int host_write(const struct host *host, int fd, struct span bytes, size_t offset)
{
    for (size_t done = 0; done < bytes.size;) {
        ssize_t count = host->pwrite(host, fd, bytes.data + done, bytes.size - done, (off_t)(offset + done));
        if (count > 0) {
            done += (size_t)count;
        } else if (count == 0) {
            return -ENOSPC;
        } else if (errno != EINTR) {
            return -errno;
        }
    }
    return 0;
}

int host_truncate(const struct host *host, int fd, size_t size)
{
    while (host->ftruncate(host, fd, (off_t)size) != 0) {
        if (errno != EINTR) {
            return -errno;
        }
    }
    return 0;
}

int host_sync(const struct host *host, int fd)
{
    while (host->fsync(host, fd) != 0) {
        if (errno != EINTR) {
            return -errno;
        }
    }
    return 0;
}

int host_sync_name(const struct host *host, const char *path)
{
    struct buf folder = {0};

    host_folder(path, &folder);
    int fd = open(buf_text(&folder), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int result = fd < 0 ? -errno : host_sync(host, fd);
    if (fd >= 0) {
        close(fd);
    }
    buf_free(&folder);
    /* A folder that cannot be listed, or whose file system has no such sync, leaves nothing more to try. */
    return result == -EACCES || result == -EINVAL ? 0 : result;
}

void host_folder(const char *path, struct buf *folder)
{
    const char *slash = strrchr(path, '/');

    if (slash) {
        buf_add(folder, path, (size_t)(slash + 1 - path));
    } else {
        buf_add_text(folder, "./");
    }
}

bool host_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool host_same_time(struct timespec a, struct timespec b)
{
    return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

int64_t host_clock(void)
{
    struct timespec now = {0};

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

int host_explain(int result, const char *doing, struct error *error)
{
    if (result < 0) {
        error_set(error, "%s: %s", doing, strerror(-result));
    }
    return result;
}
