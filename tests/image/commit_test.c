/* Commits under crashes and failures, on bare bytes. */
#include "support/test.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "image/files.h"
#include "image/ordeal.h"
#include "image/tape.h"

enum {
    SIZE = 40000
};

static int commit_and_close(struct image *image, bool durable)
{
    int result = image_commit(image, durable, NULL);

    image_close(image);
    return result;
}

static int scatter(struct image *image, bool durable, const void *context)
{
    (void)context;
    scribble(image, NULL, 0, 3, 1);
    scribble(image, NULL, 5000, 1700, 2);
    scribble(image, NULL, 7000, 10, 3);
    scribble(image, NULL, image_size(image) - 700, 700, 4);
    return commit_and_close(image, durable);
}

static int blank_start(struct image *image, bool durable, const void *context)
{
    static const uint8_t zeros[4000];

    (void)context;
    ck_assert_int_eq(image_write(image, 5000, zeros, sizeof zeros), 0);
    return commit_and_close(image, durable);
}

TEST(scattered_writes_survive_every_fault)
{
    struct buf bytes = {0};

    ordeal(disk_file(SIZE, false, &bytes), scatter, NULL, 1);
    buf_free(&bytes);
}

TEST(a_gzip_file_that_shrinks_and_one_that_grows_survive_every_fault)
{
    struct buf bytes = {0};
    const char *path = disk_file(12000, true, &bytes);

    ordeal(path, blank_start, NULL, 2);
    ck_assert_int_eq(blank_start(open_writer(path), false, NULL), 0);
    ordeal(path, scatter, NULL, 3);
    buf_free(&bytes);
}

static struct image *open_on_tape(struct tape *tape, const char *path)
{
    struct image *image;

    tape_start(tape, path);
    ck_assert_int_eq(image_open_on(&tape->host, path, "the test", &image, NULL), 0);
    return image;
}

static void assert_steps(struct tape *tape, const char *expected)
{
    struct buf steps = {0};

    tape_describe(tape, &steps);
    ck_assert_str_eq(buf_text(&steps), expected);
    buf_free(&steps);
    tape_free(tape);
}

TEST(a_durable_commit_first_syncs_the_commits_before_it)
{
    struct buf bytes = {0};
    struct tape tape;
    struct image *image = open_on_tape(&tape, disk_file(SIZE, false, &bytes));

    scribble(image, NULL, 0, 10, 1);
    must_commit(image);
    scribble(image, NULL, 5, 10, 2);
    ck_assert_int_eq(commit_and_close(image, true), 0);
    assert_steps(&tape, "create journal, write journal, write image, write journal, "
                        "sync journal, sync folder, sync image, "
                        "write journal, sync journal, write image, sync image, write journal, sync journal, "
                        "unlink journal");
    buf_free(&bytes);
}

TEST(what_was_synced_survives_a_power_cut)
{
    struct buf bytes = {0};
    struct tape tape;
    const char *path = disk_file(SIZE, false, &bytes);
    struct image *image = open_on_tape(&tape, path);
    uint64_t seed = 5;

    /* The second commit takes back half of the first, so the first one's journal would match the result. */
    scribble(image, &bytes, 100, 10, 1);
    scribble(image, NULL, 9000, 10, 2);
    must_commit(image);
    ck_assert_int_eq(image_write(image, 9000, bytes.data + 9000, 10), 0);
    must_commit(image);
    ck_assert(!image_poll(image) && !image_poll(image));
    ck_assert_int_eq(image_sync(image, NULL), 0);
    image_close(image);
    for (int round = 0; round < 200; round++) {
        struct files files;
        tape_crash(&tape, tape.count, CRASH_POWER, &seed, &files);
        files_put(&files, path);
        image = open_reader(path);
        ck_assert(image_holds(image, buf_span(&bytes)));
        image_close(image);
        files_discard(&files);
    }
    tape_free(&tape);
    buf_free(&bytes);
}

TEST(only_bytes_that_change_are_written)
{
    struct buf bytes = {0};
    struct tape tape;
    struct image *image = open_on_tape(&tape, disk_file(SIZE, false, &bytes));

    ck_assert_int_eq(image_write(image, 0, bytes.data, SIZE), 0);
    must_commit(image);
    ck_assert_uint_eq(tape.count, 0);

    bytes.data[20000] ^= 1;
    ck_assert_int_eq(image_write(image, 0, bytes.data, SIZE), 0);
    must_commit(image);
    ck_assert(tape.steps[2].target == TARGET_IMAGE && tape.steps[2].offset == 20000);
    ck_assert_uint_eq(tape.steps[2].bytes.size, 1);
    image_close(image);
    tape_free(&tape);
    buf_free(&bytes);
}

TEST_EACH(a_file_size_limit_fails_the_commit_and_the_next_one_works, 2)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);
    struct image *image = open_writer(path);
    struct rlimit usual;
    struct error error;

    scribble(image, NULL, 100, 1000, 1);
    scribble(image, NULL, 19990, 20, 2);
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){_i ? 20000 : 500, usual.rlim_max});
    int result = image_commit(image, false, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    ck_assert_int_eq(result, -EFBIG);
    ck_assert_ptr_nonnull(strstr(error.text, _i ? "cannot write the image" : "cannot write the journal"));
    ck_assert(file_holds(path, buf_span(&bytes)) && image_holds(image, buf_span(&bytes)));
    ck_assert(!image_changed(image) && !file_exists(disk_journal()));

    scribble(image, &bytes, 19990, 20, 2);
    ck_assert_int_eq(commit_and_close(image, false), 0);
    ck_assert(file_holds(path, buf_span(&bytes)));
    buf_free(&bytes);
}

TEST(after_a_failed_rollback_nothing_is_written_until_a_reload_has_recovered)
{
    struct buf bytes = {0};
    struct tape tape;
    const char *path = disk_file(SIZE, false, &bytes);
    struct image *image = open_on_tape(&tape, path);

    tape.fail_with = EIO;
    tape.fail_from = 3;
    tape.fail_until = SIZE_MAX;
    scribble(image, NULL, 100, 10, 1);
    scribble(image, NULL, 9000, 10, 2);
    ck_assert_int_eq(image_commit(image, false, NULL), -EIO);
    ck_assert(image_changed(image) && !file_holds(path, buf_span(&bytes)));

    tape.fail_until = 0;
    size_t steps = tape.count;
    scribble(image, NULL, 200, 10, 3);
    ck_assert_int_eq(image_commit(image, false, NULL), -ESTALE);
    ck_assert_uint_eq(tape.count, steps);

    tape.fail_until = SIZE_MAX;
    ck_assert_int_eq(image_reload(image, NULL), -EIO);
    ck_assert(!image_changed(image) && image_poll(image));
    tape.fail_until = 0;
    ck_assert_int_eq(image_reload(image, NULL), 0);
    ck_assert(file_holds(path, buf_span(&bytes)) && !file_exists(disk_journal()));
    image_close(image);
    tape_free(&tape);
    buf_free(&bytes);
}

TEST(the_journal_goes_when_idle_and_at_close)
{
    struct buf bytes = {0};
    struct image *image = open_writer(disk_file(SIZE, false, &bytes));

    ck_assert(!file_exists(disk_journal()));
    scribble(image, NULL, 0, 10, 1);
    must_commit(image);
    ck_assert(!image_poll(image) && file_exists(disk_journal()));
    ck_assert(!image_poll(image) && !file_exists(disk_journal()));
    scribble(image, NULL, 0, 10, 2);
    ck_assert_int_eq(commit_and_close(image, false), 0);
    ck_assert(!file_exists(disk_journal()));
    buf_free(&bytes);
}

TEST(a_journal_that_the_user_has_deleted_is_made_again)
{
    struct buf bytes = {0};
    struct image *image = open_writer(disk_file(SIZE, false, &bytes));

    scribble(image, NULL, 0, 10, 1);
    must_commit(image);
    ck_assert_int_eq(unlink(disk_journal()), 0);
    ck_assert(!image_poll(image));
    scribble(image, NULL, 0, 10, 2);
    must_commit(image);
    ck_assert(file_exists(disk_journal()));
    image_close(image);
    buf_free(&bytes);
}
