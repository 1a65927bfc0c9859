/* Host files and images for the tests of src/image. */
#include "support/test.h"

#include "image/files.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "image/host.h"

void file_put(const char *path, struct span bytes)
{
    /* Not O_TRUNC, after which some file systems flush on close. */
    int fd = open(path, O_WRONLY | O_CREAT, 0644);

    ck_assert(fd >= 0 && host_write(&posix_host, fd, bytes, 0) == 0 && ftruncate(fd, (off_t)bytes.size) == 0);
    close(fd);
}

void file_poke(const char *path, size_t offset, uint8_t byte)
{
    int fd = open(path, O_WRONLY);

    ck_assert_int_eq(pwrite(fd, &byte, 1, (off_t)offset), 1);
    close(fd);
}

bool file_get(const char *path, struct buf *out)
{
    struct stat status;
    int fd = host_open(path, O_RDONLY, &status, NULL);

    out->size = 0;
    if (fd >= 0) {
        size_t size = (size_t)status.st_size;
        ck_assert_int_eq(host_read(fd, buf_extend(out, size), size, 0), 0);
        close(fd);
    }
    return fd >= 0;
}

bool file_holds(const char *path, struct span bytes)
{
    struct buf found = {0};
    bool same = file_get(path, &found) && span_equal(buf_span(&found), bytes);

    buf_free(&found);
    return same;
}

bool file_exists(const char *path)
{
    struct stat status;

    return lstat(path, &status) == 0;
}

const char *disk_file(size_t size, bool compress, struct buf *bytes)
{
    const char *path = test_path("disk");

    mkdir(test_path("state"), 0700);
    setenv("XDG_STATE_HOME", test_path("state"), 1);
    test_fill(bytes, size, size);
    if (compress) {
        ck_assert_int_eq(image_create(path, buf_span(bytes), true, false, NULL), 0);
    } else {
        file_put(path, buf_span(bytes));
    }
    return path;
}

const char *disk_journal(void)
{
    return test_path("disk" JOURNAL_SUFFIX);
}

static struct image *must_open(const char *path, const char *writer)
{
    struct image *image;
    struct error error;

    ck_assert_msg(image_open(path, writer, &image, &error) == 0, "%s", error.text);
    return image;
}

struct image *open_reader(const char *path)
{
    return must_open(path, NULL);
}

struct image *open_writer(const char *path)
{
    return must_open(path, "the test");
}

void scribble(struct image *image, struct buf *model, size_t offset, size_t size, uint64_t seed)
{
    struct buf bytes = {0};

    test_fill(&bytes, size, seed);
    ck_assert_int_eq(image_write(image, offset, bytes.data, size), 0);
    if (model) {
        memcpy(model->data + offset, bytes.data, size);
    }
    buf_free(&bytes);
}

void must_commit(struct image *image)
{
    struct error error;

    ck_assert_msg(image_commit(image, false, &error) == 0, "%s", error.text);
}

bool image_holds(struct image *image, struct span bytes)
{
    const uint8_t *all = image_at(image, 0, image_size(image));

    return all && span_equal((struct span){all, image_size(image)}, bytes);
}

void assert_refused(const char *path, const char *writer, int code, const char *words)
{
    struct image *image;
    struct error error;

    ck_assert_int_eq(image_open(path, writer, &image, &error), -code);
    ck_assert_msg(strstr(error.text, words), "%s", error.text);
}
