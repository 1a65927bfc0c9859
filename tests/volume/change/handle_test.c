/* Open files and their drafts. */
#include "volume/fixture.h"

TEST_EACH(a_draft_is_seen_at_once_and_stored_when_flushed, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct handle *handle;

    drive_remember(&drive);
    ck_assert_int_eq(handle_create(drive.root, "NEW", false, &handle), 0);
    ck_assert_int_eq(handle_draft(handle), DRAFT_BLANK);
    ck_assert_int_eq(handle_write(handle, 0, span_of_text("HELLO WORLD")), 0);
    ck_assert_int_eq(handle_write(handle, 6, span_of_text("THERE!")), 0);
    assert_holds(drive.root, "NEW", "HELLO THERE!");
    ck_assert(drive_is_as_remembered(&drive));
    ck_assert_int_eq(handle_close(handle), 0);
    drive_reopen(&drive);
    assert_holds(drive.root, "NEW", "HELLO THERE!");
    drive_close(&drive);
}

TEST_EACH(a_write_that_does_not_fit_drops_the_whole_change, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct buf big = {0};
    struct handle *handle;

    test_fill(&big, 200000, 1);
    ck_assert_int_eq(handle_open(must_put(drive.root, "OLD", "KEEP ME"), ACCESS_TRUNCATE, &handle), 0);
    drive_remember(&drive);
    ck_assert_int_eq(handle_write(handle, 0, span_of_text("FITS")), 0);
    ck_assert_int_eq(handle_write(handle, 4, buf_span(&big)), -ENOSPC);
    ck_assert_int_eq(handle_write(handle, 4, span_of_text("X")), -ENOSPC);
    ck_assert_int_eq(handle_flush(handle, false), -ENOSPC);
    handle_close(handle);
    assert_holds(drive.root, "OLD", "KEEP ME");
    ck_assert(drive_is_as_remembered(&drive));
    buf_free(&big);
    drive_close(&drive);
}

TEST_EACH(two_drafts_cannot_both_have_the_same_room, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct handle *handles[2];
    struct usage usage;
    struct buf most = {0};
    struct node *node;

    volume_usage(drive.root, &usage);
    test_fill(&most, (size_t)usage.space.free_units * usage.unit_size * 2 / 3, 1);
    ck_assert_int_eq(handle_create(drive.root, "ONE", false, &handles[0]), 0);
    ck_assert_int_eq(handle_create(drive.root, "TWO", false, &handles[1]), 0);
    ck_assert_int_eq(handle_write(handles[0], 0, buf_span(&most)), 0);
    ck_assert_int_eq(handle_write(handles[1], 0, buf_span(&most)), -ENOSPC);
    handle_close(handles[1]);
    ck_assert_int_eq(handle_close(handles[0]), 0);
    ck_assert_int_eq(node_lookup(drive.root, "TWO", &node), -ENOENT);
    ck_assert_int_eq(node_remove(must_find(drive.root, "ONE")), 0);
    ck_assert_uint_eq(drive_free_units(&drive), usage.space.free_units);
    buf_free(&most);
    drive_close(&drive);
}

TEST_EACH(a_deleted_file_stays_readable_while_it_is_open, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct node *node = must_put(drive.root, "OLD", "STILL HERE");
    struct handle *handle;
    struct span bytes;

    ck_assert_int_eq(handle_open(node, ACCESS_READ, &handle), 0);
    ck_assert_int_eq(node_remove(node), 0);
    must_put(drive.root, "OLD", "ANOTHER FILE");
    ck_assert_int_eq(node_bytes(node, &bytes), 0);
    ck_assert(span_equal(bytes, span_of_text("STILL HERE")));
    handle_close(handle);
    drive_close(&drive);
}

TEST_EACH(a_locked_file_takes_writes_only_from_the_handle_that_made_it, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct handle *handle;

    ck_assert_int_eq(handle_create(drive.root, "SAFE", true, &handle), 0);
    ck_assert_int_eq(handle_write(handle, 0, span_of_text("TEXT")), 0);
    ck_assert_int_eq(handle_close(handle), 0);
    drive_reopen(&drive);
    struct node *node = must_find(drive.root, "SAFE");
    ck_assert_int_eq(handle_open(node, ACCESS_WRITE, &handle), -EACCES);
    ck_assert_int_eq(node_remove(node), -EPERM);
    ck_assert_int_eq(node_rename(node, drive.root, "OTHER", true), -EPERM);
    ck_assert_int_eq(node_rename(must_put(drive.root, "NEW", "X"), drive.root, "SAFE", true), -EPERM);
    assert_holds(drive.root, "SAFE", "TEXT");
    drive_close(&drive);
}

TEST_EACH(a_batch_that_is_not_kept_leaves_nothing, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct node *node;

    must_put(drive.root, "OLD", "BEFORE");
    drive_remember(&drive);
    ck_assert_int_eq(volume_begin(drive.volume), 0);
    must_put(drive.root, "OLD", "AFTER");
    must_put(drive.root, "NEW", "AFTER");
    ck_assert_int_eq(volume_end(drive.volume, false), 0);
    assert_holds(drive.root, "OLD", "BEFORE");
    ck_assert_int_eq(node_lookup(drive.root, "NEW", &node), -ENOENT);
    ck_assert(drive_is_as_remembered(&drive));
    drive_close(&drive);
}
