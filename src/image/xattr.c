#include "image/xattr.h"

#include <sys/xattr.h>

static const char attribute[] = "user.flopfs.memory";

void xattr_read(const struct mirror *mirror, size_t limit, struct buf *value)
{
    /* Most images have none, and asking for the size alone costs the kernel no buffer. */
    if (fgetxattr(mirror->fd, attribute, NULL, 0) <= 0) {
        return;
    }
    size_t start = value->size;
    ssize_t size = fgetxattr(mirror->fd, attribute, buf_extend(value, limit), limit);

    buf_resize(value, start + (size_t)MAX(size, 0));
}

static bool look(const struct mirror *mirror, struct stat *status)
{
    if (mirror->habits.caches) {
        habits_forget_times(mirror->fd);
    }
    return fstat(mirror->fd, status) == 0;
}

int xattr_write(struct mirror *mirror, struct span value)
{
    struct stat status;
    bool current = look(mirror, &status) && stamp_equal(&status, &mirror->stamp);

    if (fsetxattr(mirror->fd, attribute, value.data, value.size, 0) != 0) {
        return -errno;
    }
    /* The ctime alone, so that another program's write before or after still shows. */
    if (current && look(mirror, &status)) {
        mirror->stamp.st_ctim = status.st_ctim;
    }
    return 0;
}
