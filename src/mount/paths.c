#include "mount/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "image/host.h"

/* musl has statx() only from 1.2.5 on. */
#ifndef STATX_BASIC_STATS
#include <linux/stat.h>
#include <sys/syscall.h>
#define statx(...) syscall(SYS_statx, __VA_ARGS__)
#endif

enum {
    MAX_LINKS = 40 /* as in Linux */
};

static struct timespec moment(struct statx_timestamp time)
{
    return (struct timespec){.tv_sec = (time_t)time.tv_sec, .tv_nsec = (long)time.tv_nsec};
}

static int look(int folder, const char *path, int flags, struct stamp *stamp)
{
    struct statx status;

    if (statx(folder, path, flags | AT_NO_AUTOMOUNT, STATX_BASIC_STATS, &status) != 0) {
        return -errno;
    }
    *stamp = (struct stamp){makedev(status.stx_dev_major, status.stx_dev_minor),
                            status.stx_ino,
                            (off_t)status.stx_size,
                            moment(status.stx_mtime),
                            moment(status.stx_ctime),
                            status.stx_mode};
    return 0;
}

int path_peek(int folder, const char *path, bool follow, struct stamp *stamp)
{
    return look(folder, path, AT_STATX_DONT_SYNC | (follow ? 0 : AT_SYMLINK_NOFOLLOW), stamp);
}

int path_stamp(const char *path, dev_t own, struct stamp *stamp)
{
    int result = path_peek(AT_FDCWD, path, false, stamp);

    if (result == 0 && stamp->device == own) {
        return -ELOOP;
    }
    /* Only file systems with no device of their own, such as those on a network, can know more by asking. */
    return result == 0 && major(stamp->device) == 0 ? look(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, stamp)
                                                    : result;
}

static void go_up(struct buf *path)
{
    const char *text = buf_text(path);
    const char *slash = strrchr(text, '/');

    buf_resize(path, slash ? (size_t)(slash - text) : 0);
}

/* Walks `rest` from `path`, in which the root is the empty string. */
static bool walk(struct buf *path, const char *rest, dev_t own, unsigned *links, struct stamp *stamp)
{
    if (*rest == '/') {
        buf_resize(path, 0);
    }
    for (rest += strspn(rest, "/"); *rest; rest += strspn(rest, "/")) {
        size_t length = strcspn(rest, "/");

        if (length == 2 && strncmp(rest, "..", 2) == 0) {
            go_up(path);
        } else if (length > 1 || *rest != '.') {
            buf_printf(path, "/%.*s", (int)length, rest);
        }
        rest += length;
        if (path_stamp(path->size ? buf_text(path) : "/", own, stamp) < 0) {
            return false;
        }
        if (S_ISLNK(stamp->mode)) {
            char target[PATH_MAX] = "";

            if (++*links > MAX_LINKS || readlink(buf_text(path), target, sizeof target - 1) <= 0) {
                return false;
            }
            go_up(path);
            if (!walk(path, target, own, links, stamp)) {
                return false;
            }
        }
    }
    return true;
}

char *path_resolve(const char *folder, const char *name, dev_t own, struct stamp *stamp)
{
    struct buf path = {0};
    unsigned links = 0;

    buf_add_text(&path, strcmp(folder, "/") == 0 ? "" : folder);
    bool found = walk(&path, name, own, &links, stamp) && path.size > 0;
    char *real = found ? mem_string(buf_text(&path)) : NULL;
    buf_free(&path);
    return real;
}

bool stamps_agree(const struct stamp *a, const struct stamp *b)
{
    return a->device == b->device && a->inode == b->inode && a->size == b->size &&
           host_same_time(a->modified, b->modified) && host_same_time(a->changed, b->changed);
}

bool path_is_within(const char *path, const char *folder)
{
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);

    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == 0);
}
