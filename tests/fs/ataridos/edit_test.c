#include "fs/ataridos/drive.h"

#include <stdlib.h>

TEST(locking_sets_one_flag_and_unlocking_never_ends_the_directory)
{
    struct drive drive = drive_blank("atari2");
    struct entry entry = drive_put(&drive, "FILE", 1);
    ck_assert_int_eq(fs_set_attrs(drive.fs, &entry, &(struct attrs){.locked = true}, NULL), 0);
    ck_assert_uint_eq(drive_slot(&drive, 0)[0], 0x62);
    drive_set_slot(&drive, 1, 0x20, 0, 0, "LABEL");
    entry = drive_find(&drive, "LABEL");
    ck_assert_int_eq(fs_set_attrs(drive.fs, &entry, &(struct attrs){0}, NULL), 0);
    ck_assert(!drive_find(&drive, "LABEL").attrs.locked);
    drive_eject(&drive);
}

TEST(a_file_renamed_over_another_takes_its_slot_and_file_number)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "FIRST", 10);
    drive_put(&drive, "TEXT", 400);
    drive_put(&drive, "TEMP", 300);
    ck_assert_int_eq(drive_move(&drive, "TEMP", ROOT_ID, "TEXT", "TEXT"), 0);
    ck_assert_uint_eq(drive_space(&drive).free_units, 703);
    drive_reload(&drive);
    drive_expect(&drive, "TEXT", 300);
    ck_assert_uint_eq(drive_find(&drive, "TEXT").position, 1);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_eject(&drive);
}

TEST(a_file_renamed_over_its_cross_linked_twin_keeps_its_sectors)
{
    struct drive drive = drive_mydos(2000, DENSITY_SINGLE);
    drive_put(&drive, "ONE", 300);
    drive_set_slot(&drive, 1, 0x46, 3, 4, "TWO");
    drive_reload(&drive);
    ck_assert_int_eq(drive_move(&drive, "TWO", ROOT_ID, "ONE", "ONE"), 0);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_expect(&drive, "ONE", 300);
    drive_eject(&drive);
}

TEST(a_broken_file_can_be_renamed_but_keeps_its_slot)
{
    struct drive drive = drive_blank("mydos");
    struct entry folder = drive_folder(&drive, ROOT_ID, "DIR");
    drive_put(&drive, "OTHER", 1);
    drive_put(&drive, "BROKEN", 300);
    drive_sector(&drive, 6)[125] = 0;
    drive_reload(&drive);
    ck_assert_int_eq(drive_move(&drive, "BROKEN", ROOT_ID, "OTHER", "OTHER"), 0);
    ck_assert_uint_eq(drive_find(&drive, "OTHER").position, 2);
    ck_assert_int_eq(drive_move(&drive, "OTHER", folder.id, "OTHER", NULL), -EIO);
    drive_eject(&drive);
}

TEST_EACH(files_and_folders_move_between_folders, 2)
{
    struct drive drive = drive_mydos(_i ? 1440 : 720, DENSITY_DOUBLE);
    uint32_t empty = drive_space(&drive).free_units;
    struct entry outer = drive_folder(&drive, ROOT_ID, "OUTER");
    struct entry inner = drive_folder(&drive, ROOT_ID, "INNER");
    ck_assert_mem_eq(drive_slot(&drive, 0), "\x10\x08\x00\x71\x01", 5);
    drive_put(&drive, "FILE", 1000);
    ck_assert_int_eq(drive_move(&drive, "FILE", inner.id, "MOVED", NULL), 0);
    ck_assert_int_eq(drive_move(&drive, "INNER", outer.id, "INNER", NULL), 0);
    drive_reload(&drive);
    ck_assert_uint_eq(drive_find(&drive, "INNER").folder, outer.id);
    ck_assert_uint_eq(drive_find(&drive, "MOVED").folder, drive_find(&drive, "INNER").id);
    drive_expect(&drive, "MOVED", 1000);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_remove(&drive, "MOVED");
    drive_remove(&drive, "INNER");
    drive_remove(&drive, "OUTER");
    ck_assert_uint_eq(drive_space(&drive).stated_units, empty);
    drive_eject(&drive);
}

TEST(a_folder_needs_eight_sectors_in_a_row_and_starts_empty)
{
    struct drive drive = drive_blank("mydos");
    drive_put(&drive, "SEVEN", 7 * 125);
    drive_put(&drive, "WALL", 1);
    drive_put(&drive, "EIGHT", 8 * 125);
    drive_put(&drive, "REST", 692 * 125);
    drive_remove(&drive, "SEVEN");
    struct entry folder = {.name = drive_name("DIR")};
    ck_assert_int_eq(fs_make_folder(drive.fs, &folder, NULL), -ENOSPC);
    drive_remove(&drive, "EIGHT");
    drive_folder(&drive, ROOT_ID, "DIR");
    ck_assert_uint_eq(get_le16(drive_slot(&drive, 0) + 3), 12);
    ck_assert_uint_eq(drive_count(&drive), 3);
    drive_eject(&drive);
}

static const struct {
    struct format_request request;
    size_t filler;
    uint8_t flags;
} undeletes[] = {
    {{.type = "atari1"}, 1, 0x40},
    {{.type = "atari2d"}, 1, 0x42},
    {{.type = "atari25"}, 705 * 125, 0x03},
    {{.type = "mydos", .sectors = 2000}, 1100 * 125, 0x46},
};

TEST_EACH(undeleting_works_out_the_lost_flags, COUNT_OF(undeletes))
{
    struct drive drive = drive_make(undeletes[_i].request);
    drive_put(&drive, "FILLER", undeletes[_i].filler);
    drive_put(&drive, "GONE", 900);
    drive_remove(&drive, "GONE");
    drive_reload(&drive);
    struct entry entry = drive_find_deleted(&drive, "GONE");
    struct stored_name name = drive_name("BACK");
    ck_assert(!entry.damaged);
    ck_assert_uint_eq(entry.size, 900);
    ck_assert_int_eq(fs_undelete(drive.fs, &entry, &name, NULL), 0);
    ck_assert_uint_eq(drive_slot(&drive, 1)[0], undeletes[_i].flags);
    drive_expect(&drive, "BACK", 900);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_eject(&drive);
}

TEST_EACH(a_deleted_file_whose_sectors_were_used_again_is_not_recoverable, 2)
{
    struct drive drive = drive_mydos(_i ? 2000 : 720, DENSITY_SINGLE);
    struct entry grower = drive_put(&drive, "GROWER", 1);
    drive_put(&drive, "GONE", 250);
    drive_put(&drive, "INTACT", 250);
    drive_remove(&drive, "GONE");
    drive_remove(&drive, "INTACT");
    ck_assert_int_eq(drive_store(&drive, &grower, 375), 0);
    struct entry gone = drive_find_deleted(&drive, "GONE");
    struct buf content = {0};
    ck_assert(gone.damaged);
    ck_assert_int_eq(drive.fs->backend->read(drive.fs, &gone, CONTENT, &content, NULL), -EIO);
    ck_assert_uint_eq(content.size, 0);
    buf_free(&content);
    ck_assert(!drive_find_deleted(&drive, "INTACT").damaged);
    drive_eject(&drive);
}

TEST_EACH(a_deleted_folder_comes_back_with_its_deleted_files, 2)
{
    struct drive drive = drive_mydos(_i ? 2000 : 720, _i ? DENSITY_DOUBLE : DENSITY_SINGLE);
    drive_put_in(&drive, drive_folder(&drive, ROOT_ID, "DIR").id, "INNER", 700);
    drive_remove(&drive, "INNER");
    drive_remove(&drive, "DIR");
    drive_reload(&drive);
    struct entry folder = drive_find_deleted(&drive, "DIR");
    struct entries inside = {0};
    ck_assert(folder.is_folder && !folder.damaged);
    ck_assert_int_eq(fs_undelete(drive.fs, &folder, &folder.name, NULL), 0);
    ck_assert_uint_eq(drive_slot(&drive, 0)[0], 0x10);
    fs_list_deleted(drive.fs, folder.id, &inside);
    ck_assert(inside.count == 1 && !inside.items[0].damaged);
    ck_assert_int_eq(fs_undelete(drive.fs, inside.items, &inside.items[0].name, NULL), 0);
    drive_expect(&drive, "INNER", 700);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    free(inside.items);
    drive_eject(&drive);
}

TEST(a_deleted_folder_that_has_been_written_over_is_lost)
{
    struct drive drive = drive_blank("mydos");
    drive_folder(&drive, ROOT_ID, "DIR");
    drive_remove(&drive, "DIR");
    drive_sector(&drive, get_le16(drive_slot(&drive, 0) + 3) + 5U)[40] = 1;
    ck_assert(drive_find_deleted(&drive, "DIR").damaged);
    drive_eject(&drive);
}

/* Slot 1 is a broken file or a label, and the new file in slot 0 has 16-bit links, which any entry can
 * follow. */
TEST_EACH(no_new_file_lands_where_another_entry_points, 2)
{
    struct drive drive = drive_mydos(2000, DENSITY_SINGLE);
    uint32_t empty = drive_space(&drive).free_units;
    drive_set_slot(&drive, 0, 0x80, 0, 0, "OLD");
    drive_set_slot(&drive, 1, 0x46, _i ? 1 : 0, 4, "ASTRAY");
    drive_sector(&drive, 4)[127] = 200;
    drive_reload(&drive);
    ck_assert_uint_eq(drive_space(&drive).free_units, empty - 1);
    drive_put(&drive, "NEW", 100);
    drive_reload(&drive);
    ck_assert_uint_eq(drive_find(&drive, "ASTRAY").size, 0);
    ck_assert(drive_find(&drive, "ASTRAY").damaged == _i);
    ck_assert_uint_eq(drive_space(&drive).free_units, empty - 2);
    drive_remove(&drive, "ASTRAY");
    ck_assert_uint_eq(drive_space(&drive).free_units, empty - 1);
    drive_eject(&drive);
}

static unsigned boot_pointer(struct drive *drive)
{
    const uint8_t *boot = drive_sector(drive, 1);
    return boot[14] ? get_le16(boot + 15) : 0;
}

TEST(the_boot_pointer_follows_dos_sys)
{
    struct drive drive = drive_blank("mydos");
    drive_fake_dos2_boot(&drive);
    struct entry folder = drive_folder(&drive, ROOT_ID, "DIR");
    drive_put(&drive, "NEXT", 200);
    drive_put(&drive, "DOS     SYS", 200);
    ck_assert_mem_eq(drive_sector(&drive, 1) + 14, "\x01\x06\x00\x7D", 4);

    ck_assert_int_eq(drive_move(&drive, "DOS     SYS", folder.id, "DOS     SYS", NULL), 0);
    ck_assert_uint_eq(boot_pointer(&drive), 0);
    ck_assert_int_eq(drive_move(&drive, "DOS     SYS", ROOT_ID, "DOS     SYS", NULL), 0);
    ck_assert_uint_eq(boot_pointer(&drive), 6);
    ck_assert_int_eq(drive_move(&drive, "NEXT", ROOT_ID, "DOS     SYS", "DOS     SYS"), 0);
    ck_assert_uint_eq(boot_pointer(&drive), 4);
    drive_remove(&drive, "DOS     SYS");
    ck_assert_uint_eq(boot_pointer(&drive), 0);

    struct entry entry = drive_find_deleted(&drive, "DOS     SYS");
    struct stored_name name = entry.name;
    ck_assert_int_eq(fs_undelete(drive.fs, &entry, &name, NULL), 0);
    ck_assert_uint_eq(boot_pointer(&drive), 4);
    ck_assert_int_eq(drive_move(&drive, "DOS     SYS", ROOT_ID, "OLD", NULL), 0);
    ck_assert_uint_eq(boot_pointer(&drive), 0);
    drive_eject(&drive);
}

TEST(dos_1_keeps_its_boot_pointer_elsewhere)
{
    static const uint8_t header[] = {0, 1, 0x00, 0x07, 0x00, 0x13, 0x4C, 0x12, 0x07};
    struct drive drive = drive_blank("atari1");
    memcpy(drive_sector(&drive, 1), header, sizeof header);
    drive_put(&drive, "DOS     SYS", 200);
    ck_assert_mem_eq(drive_sector(&drive, 1) + 14, "\xFF\x00\x02\x00", 4);
    drive_remove(&drive, "DOS     SYS");
    ck_assert_uint_eq(drive_sector(&drive, 1)[14], 0);
    drive_eject(&drive);
}

TEST(boot_code_that_is_not_a_doss_is_never_patched)
{
    struct drive drive = drive_blank("atari2");
    memset(drive_sector(&drive, 1), 0xEA, 128);
    drive_put(&drive, "DOS     SYS", 200);
    drive_remove(&drive, "DOS     SYS");
    ck_assert(all_bytes(drive_sector(&drive, 1), 128, 0xEA));
    drive_eject(&drive);
}
