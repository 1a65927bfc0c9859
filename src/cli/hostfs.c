#include "cli/hostfs.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "cli/console.h"
#include "image/host.h"

enum {
    READ_SIZE = 64 << 10,
    HOLE_SIZE = 4096,
    ANYONE_READS = S_IRUSR | S_IRGRP | S_IROTH,
    ANYONE_WRITES = S_IWUSR | S_IWGRP | S_IWOTH,
    FOLDER_MODE = S_IRWXU | S_IRWXG | S_IRWXO,
};

const char *path_last(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

size_t path_push(struct buf *path, const char *part)
{
    size_t size = path->size;

    if (size > 0 && path->data[size - 1] != '/') {
        buf_add_byte(path, '/');
    }
    buf_add_text(path, part);
    return size;
}

static int read_all(int descriptor, size_t limit, struct buf *out, struct error *error)
{
    uint8_t piece[READ_SIZE];
    ssize_t got;

    while ((got = read(descriptor, piece, sizeof piece)) != 0) {
        if (got < 0) {
            return fail_errno(error, NULL);
        }
        buf_add(out, piece, (size_t)got);
        if (out->size > limit) {
            return fail(error, EFBIG, "more than any disk holds");
        }
    }
    return 0;
}

int hostfs_read(const char *path, size_t limit, struct buf *out, bool *read_only, struct error *error)
{
    struct stat about;

    *read_only = false;
    if (strcmp(path, "-") == 0) {
        return read_all(STDIN_FILENO, limit, out, error);
    }
    int descriptor = open(path, O_RDONLY);

    if (descriptor < 0) {
        return fail_errno(error, NULL);
    }
    int status = fstat(descriptor, &about) < 0 ? fail_errno(error, NULL) : 0;

    if (status == 0) {
        *read_only = S_ISREG(about.st_mode) && !(about.st_mode & ANYONE_WRITES);
        status = S_ISDIR(about.st_mode) ? fail(error, EISDIR, "is a folder; name the files in it")
                                        : read_all(descriptor, limit, out, error);
    }
    close(descriptor);
    return status;
}

int hostfs_open_target(const char *path, struct error *error)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY);

    if (folder < 0 && errno == ENOENT) {
        char *start = mem_string(path);

        for (char *slash = strchr(start, '/'); slash; slash = strchr(slash + 1, '/')) {
            *slash = '\0';
            mkdir(start, FOLDER_MODE); /* the last one reports what matters */
            *slash = '/';
        }
        free(start);
        if (mkdir(path, FOLDER_MODE) == 0 || errno == EEXIST) {
            folder = open(path, O_RDONLY | O_DIRECTORY);
        }
    }
    return folder < 0 ? fail_errno(error, "cannot use it as the target folder") : folder;
}

int hostfs_enter(int parent, const char *name, struct error *error)
{
    if (mkdirat(parent, name, FOLDER_MODE) < 0 && errno != EEXIST) {
        return fail_errno(error, "cannot make its folder");
    }
    int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);

    if (folder < 0 && (errno == ENOTDIR || errno == ELOOP)) {
        return fail(error, EEXIST, "a file or link '%s' is where its folder must go; choose another -C DIR",
                    name);
    }
    return folder < 0 ? fail_errno(error, "cannot open its folder") : folder;
}

int hostfs_enter_parents(int top, const char *path, struct error *error)
{
    int folder = dup(top);

    if (folder < 0) {
        return fail_errno(error, "cannot open its folder");
    }
    char *parts = mem_string(path);

    for (char *part = parts, *slash; folder >= 0 && (slash = strchr(part, '/')); part = slash + 1) {
        int parent = folder;

        /* Parents are nearly always there, and trying to make one would lock the folder above it. */
        *slash = '\0';
        folder = openat(parent, part, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
        folder = folder < 0 ? hostfs_enter(parent, part, error) : folder;
        close(parent);
    }
    free(parts);
    return folder;
}

bool hostfs_is_other_spelling(int folder, const char *name)
{
    struct stat about;
    bool is_there = fstatat(folder, name, &about, AT_SYMLINK_NOFOLLOW) == 0;
    int descriptor = is_there ? openat(folder, ".", O_RDONLY | O_DIRECTORY) : -1;
    DIR *stream = descriptor < 0 ? NULL : fdopendir(descriptor);
    bool is_listed = false;

    if (!stream) {
        return is_there;
    }
    for (const struct dirent *entry; !is_listed && (entry = readdir(stream));) {
        is_listed = strcmp(entry->d_name, name) == 0;
    }
    closedir(stream);
    return !is_listed;
}

/* Passes over whole pages of zeros, so that the holes of a file stay holes. */
static bool write_sparsely(int descriptor, struct span bytes)
{
    size_t start = 0;

    /* The last byte is always written, which gives the file its length. */
    for (size_t at = 0; at + HOLE_SIZE < bytes.size; at += HOLE_SIZE) {
        size_t hole = count_zeros(bytes.data + at, bytes.size - at - 1) / HOLE_SIZE * HOLE_SIZE;

        if (hole > 0) {
            if (!write_all(descriptor, (struct span){bytes.data + start, at - start}) ||
                lseek(descriptor, (off_t)hole, SEEK_CUR) < 0) {
                return false;
            }
            at = start = at + hole;
        }
    }
    return write_all(descriptor, (struct span){bytes.data + start, bytes.size - start});
}

/* EEXIST if anything has the name, even a link that leads nowhere. */
static int write_new(int folder, const char *name, const struct hostfs_file *file, struct error *error)
{
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, file->mtime};
    mode_t mode = file->read_only ? ANYONE_READS : ANYONE_READS | ANYONE_WRITES;
    int descriptor = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL, mode);

    if (descriptor < 0) {
        return fail_errno(error, "cannot make the copy");
    }
    int status = write_sparsely(descriptor, file->bytes) ? 0 : fail_errno(error, "cannot write the copy");

    futimens(descriptor, times); /* a host that cannot keep the date still gets the bytes */
    if (close(descriptor) < 0 && status == 0) {
        status = fail_errno(error, "cannot write the copy");
    }
    if (status < 0) {
        unlinkat(folder, name, 0);
    }
    return status;
}

/* By a rename, which needs no permission on the old file, follows no link, and keeps it after a failure. */
static int write_over(int folder, const struct hostfs_file *file, struct error *error)
{
    static atomic_uint serial;
    char temporary[48];
    int status;

    do {
        snprintf(temporary, sizeof temporary, ".flop-%ld-%u", (long)getpid(), serial++);
        status = write_new(folder, temporary, file, error);
    } while (status == -EEXIST);
    if (status == 0 && renameat(folder, temporary, folder, file->name) < 0) {
        status = fail_errno(error, "cannot replace what has its name on the host");
        unlinkat(folder, temporary, 0);
    }
    return status;
}

int hostfs_write(int folder, const struct hostfs_file *file, const char *spared, struct error *error)
{
    int status = write_new(folder, file->name, file, error);
    struct stat old;
    struct stat image;

    if (status != -EEXIST) {
        return status;
    }
    if (fstatat(folder, file->name, &old, 0) == 0 && stat(spared, &image) == 0 &&
        host_same_file(&old, &image)) {
        return fail(error, EEXIST, "the copy would replace the image itself; choose a folder with -C DIR");
    }
    return write_over(folder, file, error);
}
