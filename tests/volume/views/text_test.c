/* `.text/`. */
#include "volume/fixture.h"

#include <string.h>

static bool is_program(struct drive *drive, const char *name)
{
    struct buf bytes = {0};

    ck_assert_int_eq(node_read(must_find(drive->root, name), &bytes), 0);
    bool tokenised = memchr(buf_text(&bytes), 'P', bytes.size) == NULL &&
                     memchr(bytes.data, 'P' | 0x80, bytes.size) == NULL;
    buf_free(&bytes);
    return tokenised;
}

TEST_EACH(a_program_stays_one_when_an_editor_saves_by_renaming, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct node *text = must_find(drive.root, ".text");

    must_put(text, "a.bas", "10 PRINT 1\n");
    ck_assert(is_program(&drive, "A.BAS"));
    ck_assert_int_eq(node_rename(must_put(text, "sedAb12Cd", "10 PRINT 2\n"), text, "A.BAS", true), 0);
    ck_assert(is_program(&drive, "A.BAS"));
    ck_assert_int_eq(node_rename(must_put(text, ".A.BAS.Ab12Cd", "10 PRINT 3\n"), text, "A.BAS", true), 0);
    ck_assert(is_program(&drive, "A.BAS"));
    ck_assert_int_eq(node_rename(must_find(text, "A.BAS"), text, "B", true), 0);
    ck_assert_int_eq(node_rename(must_find(text, "B"), text, "B~", true), 0);
    must_put(text, "B", "10 PRINT 4\n");
    ck_assert(is_program(&drive, "B"));
    ck_assert_uint_eq(drive_faults(&drive), 0);
    drive_close(&drive);
}

TEST_EACH(text_that_cannot_be_converted_leaves_the_old_file, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct node *text = must_find(drive.root, ".text");

    must_put(text, "NOTE", "FIRST\r\nSECOND");
    drive_remember(&drive);
    ck_assert_int_eq(
        node_put(text, "NOTE", span_of_text("OK\n\xE6\xBC\xA2\n"), &(struct put_options){0}, NULL), -EINVAL);
    ck_assert_ptr_nonnull(strstr(volume_error(drive.volume), "line 2"));
    must_put(text, "NOTE", "FIRST\nSECOND\n");
    assert_holds(text, "NOTE", "FIRST\nSECOND\n");
    ck_assert(drive_is_as_remembered(&drive));
    drive_close(&drive);
}

TEST_EACH(a_binary_file_is_left_out_and_cannot_be_overwritten_from_there, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct node *text = must_find(drive.root, ".text");
    struct buf noise = {0};
    struct handle *handle;

    test_fill(&noise, 600, 3);
    noise.data[5] = 0;
    ck_assert_int_eq(node_put(drive.root, "CODE", buf_span(&noise), &(struct put_options){0}, NULL), 0);
    assert_lists(text, "");
    ck_assert_int_eq(handle_create(text, "CODE", false, &handle), -EEXIST);
    ck_assert_int_eq(node_rename(must_put(text, "TEMP", "WORDS\n"), text, "CODE", true), -EEXIST);
    buf_free(&noise);
    drive_close(&drive);
}
