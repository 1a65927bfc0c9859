/* Renaming, undeleting, and what a file inherits from the one whose place it takes. */
#include "volume/fixture.h"

TEST_EACH(a_typed_name_survives_being_replaced, FAMILY_COUNT)
{
    static const char name[] = "a rather long name, which no disk holds.txt";
    struct drive drive = drive_of_family(_i);
    uint32_t empty = drive_free_units(&drive);

    must_put(drive.root, name, "OLD");
    ck_assert_int_eq(node_rename(must_put(drive.root, "sedAb12Cd", "NEW"), drive.root, name, false), -EEXIST);
    ck_assert_int_eq(node_rename(must_find(drive.root, "sedAb12Cd"), drive.root, name, true), 0);
    assert_holds(drive.root, name, "NEW");
    ck_assert_int_eq(node_remove(must_find(drive.root, name)), 0);
    ck_assert_uint_eq(drive_free_units(&drive), empty);
    ck_assert_uint_eq(drive_faults(&drive), 0);
    drive_close(&drive);
}

TEST_EACH(a_deleted_file_comes_back_by_being_moved, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);

    ck_assert_int_eq(node_remove(must_put(drive.root, "LOST", "FOUND")), 0);
    assert_lists(must_find(drive.root, ".deleted"), "LOST");
    ck_assert_int_eq(node_rename(must_find(drive.root, ".deleted/LOST"), drive.root, "BACK", true), 0);
    assert_lists(must_find(drive.root, ".deleted"), "");
    drive_reopen(&drive);
    assert_holds(drive.root, "BACK", "FOUND");
    ck_assert_uint_eq(drive_faults(&drive), 0);
    drive_close(&drive);
}

TEST(a_suffix_outlasts_every_way_of_saving)
{
    struct drive drive = drive_of_family(FAMILY_APPLE);

    must_put(drive.root, "FID#060803", "ONE");
    must_put(drive.root, "FID", "TWO");
    assert_lists(drive.root, "FID#060803");
    ck_assert_int_eq(node_rename(must_put(drive.root, "TEMP", "THREE"), drive.root, "FID", true), 0);
    assert_lists(drive.root, "FID#060803");
    ck_assert_int_eq(node_rename(must_find(drive.root, "FID"), drive.root, "FID~", true), 0);
    must_put(drive.root, "FID", "FOUR");
    ck_assert_int_eq(node_remove(must_find(drive.root, "FID~")), 0);
    drive_reopen(&drive);
    assert_holds(drive.root, "FID#060803", "FOUR");
    drive_close(&drive);
}

TEST(another_suffix_changes_the_address_by_creating_and_the_type_only_by_renaming)
{
    struct drive drive = drive_of_family(FAMILY_APPLE);
    struct handle *handle;

    must_put(drive.root, "GAME#060803", "ONE");
    must_put(drive.root, "GAME#064000", "TWO");
    assert_lists(drive.root, "GAME#064000");
    ck_assert_int_eq(handle_create(drive.root, "GAME#040000", false, &handle), -EEXIST);
    ck_assert_int_eq(node_rename(must_find(drive.root, "GAME"), drive.root, "GAME#040000", true), 0);
    drive_reopen(&drive);
    assert_lists(drive.root, "GAME");
    assert_holds(drive.root, "GAME", "TWO");
    drive_close(&drive);
}

TEST(a_folder_moves_with_its_files_but_not_into_itself)
{
    struct drive drive = drive_of_type("mydos", "a.atr");
    struct node *outer;
    struct node *inner;

    ck_assert_int_eq(node_make_folder(drive.root, "OUTER", &outer), 0);
    ck_assert_int_eq(node_make_folder(outer, "INNER", &inner), 0);
    must_put(inner, "a-long-name.txt", "DEEP");
    ck_assert_int_eq(node_rename(outer, inner, "LOOP", true), -EINVAL);
    ck_assert_int_eq(node_remove(outer), -ENOTEMPTY);
    ck_assert_int_eq(node_rename(inner, drive.root, "MOVED", true), 0);
    assert_holds(drive.root, "MOVED/a-long-name.txt", "DEEP");
    drive_reopen(&drive);
    assert_holds(drive.root, "MOVED/ALONGNAM.TXT", "DEEP");
    drive_close(&drive);
}

TEST(a_move_to_another_disk_keeps_the_type)
{
    struct drive from = drive_of_family(FAMILY_APPLE);
    struct drive to = drive_of_family(FAMILY_APPLE);

    ck_assert_int_eq(node_transfer(must_put(from.root, "FID#060803", "CODE"), to.root, "FID", true), 0);
    assert_lists(from.root, "");
    assert_holds(to.root, "FID#060803", "CODE");
    drive_close(&from);
    drive_close(&to);
}
