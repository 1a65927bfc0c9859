/* Large folders, and bytes that are kept between a file's size and its reading. */
#include <stdio.h>

#include "volume/fixture.h"

enum {
    MANY = 100,
    NAME_ROOM = 16,
};

static const char *numbered(char name[NAME_ROOM], const char *stem, int number)
{
    snprintf(name, NAME_ROOM, "%s%d", stem, number);
    return name;
}

static void assert_finds_many(struct node *folder, const char *stem)
{
    char name[NAME_ROOM];
    char text[NAME_ROOM];
    uint64_t cursor = 0;

    for (int i = 0; i < MANY; i++) {
        assert_holds(folder, numbered(name, stem, i), numbered(text, "text", i));
        ck_assert_ptr_eq(node_next(folder, &cursor, false), must_find(folder, name));
    }
    ck_assert_ptr_null(node_next(folder, &cursor, false));
}

TEST(a_large_folder_finds_each_file_in_any_case_and_lists_it_once)
{
    struct drive drive = drive_of_type("dos33", "large.dsk");
    char name[NAME_ROOM];
    char text[NAME_ROOM];
    struct node *node = NULL;

    for (int i = 0; i < MANY; i++) {
        must_put(drive.root, numbered(name, "FILE", i), numbered(text, "text", i));
    }
    assert_finds_many(drive.root, "file");
    ck_assert_int_eq(node_unlink(must_find(drive.root, "FILE70"), "FILE70"), 0);
    ck_assert_int_eq(node_lookup(drive.root, "FILE70", &node), -ENOENT);
    must_put(drive.root, "FILE70", "text70");
    assert_finds_many(drive.root, "FILE");
    drive_reopen(&drive);
    assert_finds_many(drive.root, "File");
    drive_close(&drive);
}

TEST_EACH(text_that_was_measured_is_not_read_once_the_file_has_changed, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);
    struct node *texts = volume_view(drive.volume, VIEW_TEXT);
    struct node_status status;

    must_put(texts, "NOTE", "OLD\n");
    drive_reopen(&drive);
    texts = volume_view(drive.volume, VIEW_TEXT);
    node_status(must_find(texts, "NOTE"), &status);
    ck_assert_uint_eq(status.size, 4);
    assert_holds(texts, "NOTE", "OLD\n");
    drive_reopen(&drive);
    texts = volume_view(drive.volume, VIEW_TEXT);
    node_status(must_find(texts, "NOTE"), &status);
    must_put(texts, "NOTE", "NEW\n");
    assert_holds(texts, "NOTE", "NEW\n");
    drive_close(&drive);
}
