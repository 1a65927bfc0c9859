/* Other writers, other readers, and programs that know nothing of our locks. */
#include "support/test.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/bytes.h"
#include "image/files.h"
#include "image/host.h"

enum {
    SIZE = 200000
};

static void pause_ms(long milliseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = milliseconds * 1000000}, NULL);
}

TEST(a_second_writer_is_told_who_the_first_is_through_a_hard_link_too)
{
    struct buf bytes = {0};
    const char *path = disk_file(100, false, &bytes);
    struct image *image;

    ck_assert_int_eq(image_open(path, "flopfs on /mnt/caf\xc3\xa9\x1b/a long name", &image, NULL), 0);
    ck_assert_int_eq(link(path, test_path("link")), 0);
    image_close(open_reader(path));
    assert_refused(test_path("link"), "flop", EBUSY, "by flopfs on /mnt/caf\xc3\xa9?/a long name,");
    image_close(image);
    image_close(open_writer(path));
    buf_free(&bytes);
}

TEST(the_lock_passes_to_a_daemon_and_the_next_writer_waits_for_it_to_end)
{
    struct buf bytes = {0};
    const char *path = disk_file(100, false, &bytes);
    struct image *image = open_writer(path);
    pid_t daemon = fork();

    if (daemon == 0) {
        pause_ms(100);
        _exit(image_write(image, 0, "", 1) || image_commit(image, false, NULL));
    }
    image_close(image);
    image = open_writer(path);
    ck_assert_uint_eq(*image_at(image, 0, 1), 0);
    waitpid(daemon, NULL, 0);
    image_close(image);
    buf_free(&bytes);
}

/* Keeps the first, the middle and the last word of the image equal. */
static void count_forever(struct image *image)
{
    uint8_t word[4];

    for (size_t count = 0;; count++) {
        put_le32(word, count);
        for (size_t place = 0; place < 3; place++) {
            image_write(image, place * (SIZE - sizeof word) / 2, word, sizeof word);
        }
        if (image_commit(image, false, NULL) < 0) {
            _exit(1);
        }
    }
}

static uint32_t read_count(const char *path)
{
    struct image *image = open_reader(path);
    const uint8_t *all = image_at(image, 0, SIZE);

    ck_assert_ptr_nonnull(all);
    uint32_t count = get_le32(all);
    ck_assert(get_le32(all + (SIZE - 4) / 2) == count && get_le32(all + SIZE - 4) == count);
    image_close(image);
    return count;
}

TEST(a_reader_sees_whole_commits_of_a_busy_a_stopped_and_a_killed_writer)
{
    static const uint8_t zeros[SIZE];
    const char *path = test_path("disk");
    int status;

    file_put(path, (struct span){zeros, SIZE});
    struct image *image = open_writer(path);
    pid_t writer = fork();
    if (writer == 0) {
        count_forever(image);
    }
    image_close(image);
    for (int round = 0; round < 100 || read_count(path) == 0; round++) {
        read_count(path);
        pause_ms(1);
        kill(writer, SIGSTOP);
        ck_assert(waitpid(writer, &status, WUNTRACED) == writer && WIFSTOPPED(status));
        read_count(path);
        kill(writer, SIGCONT);
    }
    kill(writer, SIGKILL);
    waitpid(writer, NULL, 0);
    ck_assert_uint_gt(read_count(path), 0);
}

TEST(reading_on_demand_fails_rather_than_mix_two_versions)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);

    pause_ms(30);
    struct image *image = open_reader(path);
    file_poke(path, 0, 0);
    file_poke(path, SIZE - 1, 0);
    /* Where times are too coarse to tell, all of it was read at the start. */
    const uint8_t *last = image_at(image, SIZE - 1, 1);
    ck_assert(*image_at(image, 0, 1) != 0 && (!last || *last != 0));
    ck_assert(image_poll(image) && image_changed(image));
    ck_assert_int_eq(image_reload(image, NULL), 0);
    ck_assert(*image_at(image, SIZE - 1, 1) == 0 && !image_changed(image));
    image_close(image);
    buf_free(&bytes);
}

static void assert_stale_until_reloaded(struct image *image, const char *path)
{
    struct buf theirs = {0};

    file_get(path, &theirs);
    scribble(image, NULL, 0, 10, 1);
    ck_assert_int_eq(image_commit(image, false, NULL), -ESTALE);
    ck_assert(image_changed(image) && file_holds(path, buf_span(&theirs)));
    ck_assert_int_eq(image_reload(image, NULL), 0);
    ck_assert(image_holds(image, buf_span(&theirs)) && !image_poll(image));
    scribble(image, &theirs, 0, 10, 1);
    must_commit(image);
    ck_assert(file_holds(path, buf_span(&theirs)));
    image_close(image);
    buf_free(&theirs);
}

TEST_EACH(nothing_is_written_over_a_file_that_was_written_cut_or_replaced, 3)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);
    struct image *image = open_writer(path);

    scribble(image, &bytes, 500, 10, 2);
    must_commit(image);
    pause_ms(10);
    if (_i == 0) {
        file_poke(path, SIZE - 1, 0);
    } else if (_i == 1) {
        ck_assert_int_eq(truncate(path, 1000), 0);
    } else {
        file_put(test_path("new"), buf_span(&bytes));
        ck_assert_int_eq(rename(test_path("new"), path), 0);
    }
    assert_stale_until_reloaded(image, path);
    buf_free(&bytes);
}

TEST_EACH(a_write_through_mmap_is_caught_though_the_times_stay, 2)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);
    int fd = open(path, O_RDWR);
    uint8_t *mapped = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    size_t at = _i ? SIZE - 1 : 100;

    ck_assert_ptr_ne(mapped, MAP_FAILED);
    mapped[at] = 1; /* only the first write to a page sets the times */
    struct image *image = open_writer(path);
    mapped[at] = 2;
    ck_assert(_i == 0 || image_poll(image));
    assert_stale_until_reloaded(image, path);
    munmap(mapped, SIZE);
    close(fd);
    buf_free(&bytes);
}

/* Writes the end of the file just after each of our own writes to its start. */
static ssize_t interfere(const struct host *host, int fd, const void *data, size_t size, off_t offset)
{
    ssize_t count = posix_host.pwrite(host, fd, data, size, offset);

    if (offset == 500) {
        file_poke(test_path("disk"), SIZE - 1, 0);
    }
    return count;
}

TEST(a_write_that_slips_in_behind_ours_is_caught)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);
    struct host host = posix_host;
    struct image *image;

    host.pwrite = interfere;
    ck_assert_int_eq(image_open_on(&host, path, "the test", &image, NULL), 0);
    ck_assert_int_eq(image_write(image, 500, "", 1), 0);
    must_commit(image);
    pause_ms(10);
    assert_stale_until_reloaded(image, path);
    buf_free(&bytes);
}

TEST(new_times_or_a_new_mode_are_no_change)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);
    struct image *image = open_writer(path);

    ck_assert(utimensat(AT_FDCWD, path, (struct timespec[2]){{1, 0}, {1, 0}}, 0) == 0 &&
              chmod(path, 0600) == 0);
    ck_assert(!image_changed(image));
    image_close(image);
    buf_free(&bytes);
}

TEST(an_image_that_is_gone_is_empty_until_it_returns)
{
    struct buf bytes = {0};
    const char *path = disk_file(100, false, &bytes);
    struct image *image = open_writer(path);

    unlink(path);
    ck_assert(image_changed(image) && image_reload(image, NULL) == -ENOENT);
    ck_assert(image_size(image) == 0 && !image_at(image, 0, 1) && !image_poll(image));
    file_put(path, span_of_text(""));
    ck_assert(image_changed(image) && image_reload(image, NULL) == -EINVAL && !image_poll(image));
    file_put(path, buf_span(&bytes));
    assert_refused(path, "flop", EBUSY, "the test");
    ck_assert(image_changed(image) && image_reload(image, NULL) == 0 && image_holds(image, buf_span(&bytes)));
    image_close(image);
    buf_free(&bytes);
}

TEST(a_replacement_with_another_writer_is_shown_and_written_once_that_has_gone)
{
    struct buf bytes = {0};
    const char *path = disk_file(100, false, &bytes);
    struct image *first = open_writer(path);

    scribble(first, NULL, 0, 10, 1);
    must_commit(first);
    unlink(path);
    file_put(path, buf_span(&bytes));
    struct image *second = open_writer(path);
    scribble(second, &bytes, 0, 10, 2);
    must_commit(second);

    ck_assert(image_reload(first, NULL) == 0 && image_holds(first, buf_span(&bytes)) && !image_poll(first));
    ck_assert_msg(file_exists(disk_journal()), "the first writer has removed the journal of the second");
    scribble(first, NULL, 0, 10, 3);
    ck_assert_int_eq(image_commit(first, false, NULL), -EBUSY);
    image_close(second);
    ck_assert(image_poll(first) && image_reload(first, NULL) == 0);
    scribble(first, NULL, 0, 10, 3);
    must_commit(first);
    image_close(first);
    buf_free(&bytes);
}
