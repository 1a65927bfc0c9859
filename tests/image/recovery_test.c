/* Which journals are believed, and where they are found. */
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/bytes.h"
#include "image/files.h"
#include "image/journal.h"
#include "image/tape.h"

enum {
    SIZE = 40000,
    LARGE_SIZE = 3 << 20,
    FIRST = 100,
    SECOND = 9000,
    NOBODY = 65534,
};

/* Leaves a commit of two ranges with only the first one written, after `earlier` whole commits. */
static void tear(const char *path, struct buf *bytes, size_t earlier)
{
    struct tape tape;
    struct image *image;

    tape_start(&tape, path);
    ck_assert_int_eq(image_open_on(&tape.host, path, "the test", &image, NULL), 0);
    for (size_t i = 0; i <= earlier; i++) {
        scribble(image, bytes, (bytes->size - 300) / (i + 1), 300, i);
        must_commit(image);
    }
    tape.fail_with = EIO;
    tape.fail_from = tape.calls + 2;
    tape.fail_until = SIZE_MAX;
    tape.cut_short = true;
    scribble(image, NULL, FIRST, 10, 101);
    scribble(image, NULL, SECOND, 10, 102);
    ck_assert_int_eq(image_commit(image, false, NULL), -EIO);
    image_close(image);
    tape_free(&tape);
    ck_assert(!file_holds(path, buf_span(bytes)));
}

static void assert_opens_as(const char *path, struct buf *bytes)
{
    struct image *image = open_reader(path);

    ck_assert(image_holds(image, buf_span(bytes)) && !image_poll(image));
    image_close(image);
    image_close(open_writer(path));
    ck_assert(file_holds(path, buf_span(bytes)));
    buf_free(bytes);
}

TEST_EACH(the_fingerprint_follows_many_commits_on_small_and_large_images, 2)
{
    struct buf bytes = {0};
    const char *path = disk_file(_i ? LARGE_SIZE : SIZE, false, &bytes);

    tear(path, &bytes, 20);
    assert_opens_as(path, &bytes);
    ck_assert(!file_exists(disk_journal()));
}

TEST_EACH(a_journal_is_not_applied_to_another_image, 5)
{
    struct buf bytes = {0};
    struct buf other = {0};
    const char *path = disk_file(SIZE, false, &bytes);

    tear(path, &bytes, 0);
    file_get(path, &other);
    switch (_i) {
    case 0: /* the torn image, and one byte far away */
        other.data[30000] ^= 1;
        break;
    case 1: /* the torn image, and one byte that is neither old nor new */
        other.data[FIRST] = 0;
        break;
    case 2:
        buf_add_byte(&other, 0);
        break;
    case 3:
        other.size = SECOND;
        break;
    default: /* a backup from before the earlier commit */
        other.size = 0;
        test_fill(&other, SIZE, SIZE);
    }
    file_put(path, buf_span(&other));
    assert_opens_as(path, &other);
    ck_assert(!file_exists(disk_journal()));
    buf_free(&bytes);
}

TEST(a_journal_with_any_byte_changed_is_void)
{
    struct buf bytes = {0};
    struct buf journal = {0};
    uint64_t seed = 1;

    tear(disk_file(SIZE, false, &bytes), &bytes, 0);
    file_get(disk_journal(), &journal);
    journal.size = get_le32(journal.data + 20);
    ck_assert_int_eq(journal_examine(buf_span(&journal)), JOURNAL_WHOLE);
    for (size_t at = 0; at < journal.size; at++) {
        uint8_t flip = (uint8_t)(1U << test_random(&seed) % 8);
        ck_assert_int_eq(journal_examine((struct span){journal.data, at}), JOURNAL_VOID);
        journal.data[at] ^= flip;
        ck_assert_int_eq(journal_examine(buf_span(&journal)), JOURNAL_VOID);
        journal.data[at] ^= flip;
    }
    buf_free(&journal);
    buf_free(&bytes);
}

TEST(a_journal_of_a_later_version_is_refused_and_kept)
{
    struct buf bytes = {0};
    struct buf journal = {0};
    const char *path = disk_file(SIZE, false, &bytes);

    tear(path, &bytes, 0);
    file_get(disk_journal(), &journal);
    put_le32(journal.data + 16, 2);
    journal_seal(&journal);
    file_put(disk_journal(), buf_span(&journal));
    assert_refused(path, NULL, EINVAL, "later version");
    assert_refused(path, "the test", EINVAL, "later version");
    ck_assert(file_holds(disk_journal(), buf_span(&journal)));
    buf_free(&journal);
    buf_free(&bytes);
}

/* Every later release has to recover from this. Never make it anew. */
TEST(a_version_1_journal_is_undone)
{
    /* For 20,000 bytes counting modulo 251, with "new" going to offset 300 and "NEW!" to 17,000. */
    static const uint8_t journal[] = {
        0x46, 0x4c, 0x4f, 0x50, 0x4a, 0x52, 0x4e, 0x4c, 0x10, 0xe5, 0xb2, 0xd8, 0xf6, 0x0b, 0xc4,
        0xeb, 0x01, 0x00, 0x00, 0x00, 0x47, 0x00, 0x00, 0x00, 0x20, 0x4e, 0x00, 0x00, 0x20, 0x4e,
        0x00, 0x00, 0xdc, 0x45, 0x0a, 0x0d, 0x9f, 0x1a, 0x19, 0x19, 0x03, 0x2c, 0x01, 0x00, 0x00,
        0x03, 0x00, 0x00, 0x00, 0x31, 0x32, 0x33, 0x6e, 0x65, 0x77, 0x68, 0x42, 0x00, 0x00, 0x04,
        0x00, 0x00, 0x00, 0xb7, 0xb8, 0xb9, 0xba, 0x4e, 0x45, 0x57, 0x21,
    };
    const char *path = test_path("disk");
    struct buf bytes = {0};

    for (size_t i = 0; i < 20000; i++) {
        buf_add_byte(&bytes, (uint8_t)(i % 251));
    }
    file_put(path, buf_span(&bytes));
    file_poke(path, 301, 'e');
    file_poke(path, 17000, 'N');
    file_put(disk_journal(), (struct span){journal, sizeof journal});
    assert_opens_as(path, &bytes);
}

TEST_EACH(the_journal_is_found_through_a_symbolic_link_and_a_hard_link, 2)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);

    ck_assert_int_eq((_i ? link : symlink)(path, test_path("other")), 0);
    tear(test_path("other"), &bytes, 0);
    assert_opens_as(path, &bytes);
    ck_assert(!file_exists(disk_journal()) && !file_exists(test_path("other" JOURNAL_SUFFIX)));
    ck_assert_msg(rmdir(test_path("state/flopfs")) == 0 || errno == ENOENT, "something is left");
}

TEST(an_image_that_is_moved_with_its_journal_recovers)
{
    struct buf bytes = {0};
    struct buf copy = {0};

    tear(disk_file(SIZE, false, &bytes), &bytes, 0);
    file_get(test_path("disk"), &copy);
    file_put(test_path("copy"), buf_span(&copy));
    ck_assert_int_eq(rename(disk_journal(), test_path("copy" JOURNAL_SUFFIX)), 0);
    assert_opens_as(test_path("copy"), &bytes);
    buf_free(&copy);
}

TEST(a_name_too_long_for_the_suffix_has_its_journal_in_the_state_folder)
{
    struct buf bytes = {0};
    char name[251] = "";

    memset(name, 'x', sizeof name - 1);
    ck_assert_int_eq(rename(disk_file(SIZE, false, &bytes), test_path(name)), 0);
    tear(test_path(name), &bytes, 0);
    ck_assert(rmdir(test_path("state/flopfs")) != 0 && errno != ENOENT);
    assert_opens_as(test_path(name), &bytes);
    ck_assert_int_eq(rmdir(test_path("state/flopfs")), 0);
}

TEST(an_image_in_a_folder_that_cannot_be_written_recovers)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);
    bool root = geteuid() == 0;

    chmod(test_path(".."), 0711);
    chmod(test_path("."), 0555);
    if (root) {
        ck_assert(chown(path, NOBODY, NOBODY) == 0 && chown(test_path("state"), NOBODY, NOBODY) == 0);
        ck_assert_int_eq(seteuid(NOBODY), 0);
    }
    /* Root's TMPDIR may be closed to others. */
    if (file_exists(path)) {
        tear(path, &bytes, 0);
        ck_assert(!file_exists(disk_journal()));
        assert_opens_as(path, &bytes);
        ck_assert_int_eq(rmdir(test_path("state/flopfs")), 0);
    }
    ck_assert(!root || seteuid(0) == 0);
    chmod(test_path("."), 0700);
    buf_free(&bytes);
}

TEST_EACH(what_else_has_the_journals_name_is_left_alone, 3)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);

    file_put(test_path("letter"), span_of_text("precious"));
    ck_assert_int_eq(_i == 0   ? symlink(test_path("letter"), disk_journal())
                     : _i == 1 ? mkfifo(disk_journal(), 0600)
                               : mkdir(disk_journal(), 0700),
                     0);
    tear(path, &bytes, 0);
    assert_opens_as(path, &bytes);
    ck_assert(file_exists(disk_journal()) && file_holds(test_path("letter"), span_of_text("precious")));
}

TEST(a_journal_has_the_images_mode_and_counts_only_from_one_who_may_write_the_image)
{
    struct buf bytes = {0};
    struct stat status;
    const char *path = disk_file(SIZE, false, &bytes);

    chmod(path, 0640);
    tear(path, &bytes, 0);
    ck_assert(stat(disk_journal(), &status) == 0 && (status.st_mode & 0777) == 0640);
    /* Only root can give a file away. */
    if (chown(disk_journal(), NOBODY - 1, NOBODY - 1) == 0) {
        file_get(path, &bytes);
    }
    assert_opens_as(path, &bytes);
}
