/* Opening, reading, writing and making images. */
#include "support/test.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include "image/files.h"
#include "image/host.h"

TEST_EACH(random_writes_commits_and_rollbacks_match_a_model, 3)
{
    static const size_t sizes[] = {70001, (3 << 20) + 1, 9000};
    struct buf model = {0};
    struct buf committed = {0};
    const char *path = disk_file(sizes[_i], _i == 2, &model);
    struct image *image = open_writer(path);
    const uint8_t *start = image_at(image, 0, 1);
    uint64_t seed = 7;

    buf_add(&committed, model.data, model.size);
    for (int step = 0; step < 300; step++) {
        size_t size = 1 + test_random(&seed) % 3000;
        size_t offset = test_random(&seed) % model.size;
        offset = MIN(offset, model.size - size);
        ck_assert_mem_eq(image_at(image, offset, size), model.data + offset, size);
        scribble(image, &model, offset, size, seed);
        uint32_t ending = test_random(&seed) % 8;
        if (ending == 0) {
            image_rollback(image);
            memcpy(model.data, committed.data, model.size);
        } else if (ending == 1) {
            must_commit(image);
            memcpy(committed.data, model.data, model.size);
        }
    }
    ck_assert(image_holds(image, buf_span(&model)) && !image_poll(image));
    ck_assert_ptr_eq(image_at(image, 0, 1), start);
    image_close(image);
    image = open_reader(path);
    ck_assert(image_holds(image, buf_span(&committed)));
    image_close(image);
    buf_free(&model);
    buf_free(&committed);
}

TEST(bytes_outside_the_image_are_refused)
{
    struct image *image;

    ck_assert_int_eq(image_from_memory("name", span_of_text("abcd"), 5, &image, NULL), 0);
    ck_assert(image_at(image, 0, 4) && image_at(image, 4, 0));
    ck_assert(!image_at(image, 1, 4) && !image_at(image, 5, 0) && !image_at(image, 2, SIZE_MAX));
    ck_assert_int_eq(image_write(image, 3, "xy", 2), -EIO);
    image_close(image);
}

TEST(an_image_in_memory_commits_to_its_own_copy)
{
    struct image *image;

    ck_assert_int_eq(image_from_memory("name", span_of_text("abcd"), 5, &image, NULL), 0);
    image_write(image, 0, "X", 1);
    ck_assert_int_eq(image_commit(image, true, NULL), 0);
    image_write(image, 1, "Y", 1);
    image_rollback(image);
    ck_assert(image_holds(image, span_of_text("Xbcd")) && !image_changed(image) && !image_poll(image));
    ck_assert(image_mtime(image).tv_sec == 5 && strcmp(image_name(image), "name") == 0);
    image_close(image);
}

TEST(a_reader_cannot_commit)
{
    struct buf bytes = {0};
    const char *path = disk_file(1000, false, &bytes);
    struct image *image = open_reader(path);

    scribble(image, NULL, 0, 10, 1);
    ck_assert_int_eq(image_commit(image, false, NULL), -EROFS);
    ck_assert(image_holds(image, buf_span(&bytes)) && file_holds(path, buf_span(&bytes)));
    image_close(image);
    buf_free(&bytes);
}

TEST_EACH(what_cannot_be_an_image_is_named_without_blocking, 2)
{
    const char *writer = _i ? "the test" : NULL;

    mkfifo(test_path("pipe"), 0600);
    file_put(test_path("empty"), span_of_text(""));
    file_put(test_path("huge"), span_of_text(""));
    ck_assert_int_eq(truncate(test_path("huge"), IMAGE_MAX_SIZE + 1), 0);
    assert_refused(test_path("pipe"), writer, EINVAL, "pipe");
    assert_refused("/dev/null", writer, EINVAL, "device");
    assert_refused(test_path("."), writer, EISDIR, "folder");
    assert_refused(test_path("empty"), writer, EINVAL, "empty");
    assert_refused(test_path("huge"), writer, EFBIG, "64 MiB");
    assert_refused(test_path("missing"), writer, ENOENT, "No such file");
}

TEST(a_file_without_write_bits_is_read_only_for_root_too)
{
    struct buf bytes = {0};
    const char *path = disk_file(1000, false, &bytes);

    chmod(path, 0444);
    assert_refused(path, "the test", EROFS, "not writable");
    image_close(open_reader(path));
    buf_free(&bytes);
}

static int count_descriptors(bool inherited)
{
    int count = 0;

    for (int fd = 0; fd < 256; fd++) {
        int flags = fcntl(fd, F_GETFD);
        count += flags >= 0 && !(inherited && (flags & FD_CLOEXEC));
    }
    return count;
}

TEST(a_writer_holds_two_descriptors_and_passes_on_none)
{
    struct buf bytes = {0};
    const char *path = disk_file(1000, false, &bytes);
    int all = count_descriptors(false);
    int inherited = count_descriptors(true);
    struct image *image = open_writer(path);

    scribble(image, NULL, 0, 10, 1);
    ck_assert_int_eq(image_commit(image, true, NULL), 0);
    ck_assert_int_eq(count_descriptors(false), all + 2);
    ck_assert_int_eq(count_descriptors(true), inherited);
    image_close(image);
    ck_assert_int_eq(count_descriptors(false), all);
    buf_free(&bytes);
}

TEST(a_relative_path_outlasts_a_change_of_folder)
{
    struct buf bytes = {0};
    const char *path = disk_file(1000, false, &bytes);

    ck_assert_int_eq(chdir(test_path(".")), 0);
    struct image *image = open_writer("disk");
    ck_assert_int_eq(chdir("/"), 0);
    scribble(image, &bytes, 0, 10, 1);
    must_commit(image);
    ck_assert(file_holds(path, buf_span(&bytes)) && file_exists(disk_journal()));
    image_close(image);
    buf_free(&bytes);
}

static int count_files(void)
{
    DIR *folder = opendir(test_path("."));
    int count = 0;

    while (folder && readdir(folder)) {
        count++;
    }
    ck_assert(folder && closedir(folder) == 0);
    return count - 2;
}

TEST(creating_never_overwrites_unless_asked_and_then_keeps_the_inode)
{
    static const char *const contents[] = {"a longer content", "short", "short", "a longer"};
    const char *path = test_path("new");
    struct stat first;
    struct stat now;

    umask(027);
    ck_assert_int_eq(image_create(path, span_of_text("first"), false, false, NULL), 0);
    ck_assert_int_eq(image_create(path, span_of_text("second"), false, false, NULL), -EEXIST);
    ck_assert(file_holds(path, span_of_text("first")));
    ck_assert(stat(path, &first) == 0 && (first.st_mode & 0777) == 0640);
    file_put(path, span_of_text(""));
    for (size_t i = 0; i < COUNT_OF(contents); i++) {
        ck_assert_int_eq(image_create(path, span_of_text(contents[i]), false, true, NULL), 0);
        ck_assert(file_holds(path, span_of_text(contents[i])));
    }
    ck_assert(stat(path, &now) == 0 && host_same_file(&first, &now));
    ck_assert_int_eq(count_files(), 1);
    ck_assert_int_eq(image_create(test_path("no/such"), span_of_text("x"), false, true, NULL), -ENOENT);
}
