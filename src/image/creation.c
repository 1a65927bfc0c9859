/* Making an image file: under a temporary name if it is new, and as a commit if it replaces one. */
#include "image/image.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "image/commit.h"
#include "image/gzip.h"

enum {
    NEW_FILE_MODE = S_IRUSR | S_IWUSR | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH,
    NAME_ATTEMPTS = 100,
};

static bool always(struct span start)
{
    (void)start;
    return true;
}

static int overwrite(const char *path, struct buf *bytes, struct error *error)
{
    struct store store;
    struct buf unused = {0};

    store_init(&store, &posix_host, path);
    int result = store_open(&store, "flop, which is replacing it", true, error);
    if (result == 0) {
        result = store_read(&store, always, &unused, error);
    }
    if (result == 0) {
        result = commit_rewrite(&store, bytes, true, error);
    }
    store_free(&store);
    return result;
}

/* Not mkstemp(), whose mode would ignore the umask and the folder's default ACL. Returns the descriptor. */
static int create_temporary(const char *path, struct buf *temporary)
{
    int fd = -EEXIST;

    for (int attempt = 0; attempt < NAME_ATTEMPTS && fd == -EEXIST; attempt++) {
        temporary->size = 0;
        host_folder(path, temporary);
        buf_printf(temporary, ".flopfs-%" PRIx64, (uint64_t)host_clock() + (uint64_t)attempt);
        fd = posix_host.create(&posix_host, buf_text(temporary), NEW_FILE_MODE);
        fd = fd < 0 ? -errno : fd;
    }
    return fd;
}

/* Gives the file its name, unless something has that name. */
static int publish(const char *temporary, const char *path)
{
    if (link(temporary, path) == 0) {
        return 0;
    }
    /* Without hard links, as on FAT, claim the name and then move in. */
    int claim = errno == EEXIST ? -1 : posix_host.create(&posix_host, path, NEW_FILE_MODE);
    if (claim < 0) {
        return -errno;
    }
    close(claim);
    int result = rename(temporary, path) == 0 ? 0 : -errno;
    if (result < 0) {
        unlink(path);
    }
    return result;
}

static int create(const char *path, struct span bytes)
{
    struct buf temporary = {0};
    int fd = create_temporary(path, &temporary);
    int result = fd;

    if (fd >= 0) {
        result = host_write(&posix_host, fd, bytes, 0);
        if (result == 0) {
            result = host_sync(&posix_host, fd);
        }
        close(fd);
        if (result == 0) {
            result = publish(buf_text(&temporary), path);
        }
        unlink(buf_text(&temporary));
    }
    buf_free(&temporary);
    return result < 0 ? result : host_sync_name(&posix_host, path);
}

static int place(const char *path, struct buf *bytes, bool replace, struct error *error)
{
    struct stat status;

    if (bytes->size > IMAGE_MAX_SIZE) {
        return image_too_large(error);
    }
    int result = lstat(path, &status) == 0 ? -EEXIST : create(path, buf_span(bytes));
    if (result != -EEXIST) {
        return host_explain(result, "cannot create the image", error);
    }
    return replace ? overwrite(path, bytes, error) : fail(error, EEXIST, "the file exists already");
}

int image_create(const char *path, struct span bytes, bool compress, bool replace, struct error *error)
{
    struct buf stored = {0};
    int result = 0;

    if (bytes.size > IMAGE_MAX_SIZE) {
        return image_too_large(error);
    }
    if (compress) {
        result = gzip_pack(bytes, span_of_text(""), &(struct gzip_frame){0}, &stored, error);
    } else {
        buf_add(&stored, bytes.data, bytes.size);
    }
    if (result == 0) {
        result = place(path, &stored, replace, error);
    }
    buf_free(&stored);
    return result;
}
