#include "fs/ataridos/drive.h"

#include <stdlib.h>

static const struct {
    uint8_t flags;
    bool listed;
} flag_cases[] = {{0x42, true},  {0x62, true},  {0x03, true},  {0x23, true},  {0x02, true},
                  {0x43, false}, {0x41, false}, {0x80, false}, {0xC2, false}, {0x00, false}};

TEST_EACH(the_entries_listed_are_those_that_dos_25_shows, COUNT_OF(flag_cases))
{
    struct drive drive = drive_blank("atari25");
    drive_put(&drive, "FILE", 200);
    drive_slot(&drive, 0)[0] = flag_cases[_i].flags;
    drive_reload(&drive);
    ck_assert_uint_eq(drive_count(&drive), flag_cases[_i].listed);
    if (flag_cases[_i].listed) {
        drive_expect(&drive, "FILE", 200);
    }
    drive_eject(&drive);
}

TEST(names_come_back_byte_for_byte_and_may_repeat)
{
    static const char name[] = "\xC1/ .\x01\x9B%   \x7F";
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, name, 10);
    drive_put(&drive, name, 20);
    drive_put(&drive, "", 30);
    drive_reload(&drive);
    ck_assert_uint_eq(drive_count(&drive), 3);
    drive_expect(&drive, name, 10);
    drive_expect(&drive, "", 30);
    drive_eject(&drive);
}

TEST(an_open_entry_does_not_stand_in_for_the_good_file_of_its_name)
{
    struct drive drive = drive_blank("atari2");
    drive_set_slot(&drive, 0, 0x43, 0, 4, "GAME");
    drive_reload(&drive);
    ck_assert_uint_eq(drive_put(&drive, "GAME", 200).position, 1);
    ck_assert_uint_eq(drive_count(&drive), 1);
    drive_expect(&drive, "GAME", 200);
    drive_eject(&drive);
}

TEST(each_entry_says_how_its_own_chain_is_linked)
{
    struct drive drive = drive_mydos(1040, DENSITY_SINGLE);
    drive_put(&drive, "LONG", 130);
    drive_put(&drive, "SHORT", 130);
    drive_put(&drive, "ONE", 130);
    drive_slot(&drive, 1)[0] = 0x42;
    drive_sector(&drive, 6)[125] = drive_sector(&drive, 7)[125] = 1 << 2;
    drive_slot(&drive, 2)[0] = 0x40;
    drive_sector(&drive, 8)[125] = drive_sector(&drive, 9)[125] = 2 << 2;
    drive_sector(&drive, 8)[127] = 0;
    drive_sector(&drive, 9)[127] = 0x85;
    drive_reload(&drive);
    drive_expect(&drive, "LONG", 130);
    drive_expect(&drive, "SHORT", 130);
    drive_expect(&drive, "ONE", 130);
    drive_eject(&drive);
}

static const struct {
    const char trailer[4];
    const char *words;
    size_t reached;
} breaks[] = {
    {"\x04\x05\x7D", "loops", 250},       {"\x07\xFF\x7D", "not on the disk", 250},
    {"\x05\x69\x7D", "directory", 250},   {"\x04\x02\x7D", "boot", 250},
    {"\x08\x07\x7D", "file number", 125}, {"\x04\x07\x7E", "byte count", 125},
};

TEST_EACH(a_broken_chain_gives_what_comes_before_the_break_and_says_why, COUNT_OF(breaks))
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "SOUND", 10);
    drive_put(&drive, "BROKEN", 500);
    memcpy(drive_sector(&drive, 6) + 125, breaks[_i].trailer, 3);
    drive_reload(&drive);
    struct entry entry = drive_find(&drive, "BROKEN");
    struct buf content = {0};
    ck_assert(entry.damaged);
    ck_assert_int_eq(drive.fs->backend->read(drive.fs, &entry, CONTENT, &content, &drive.error), -EIO);
    ck_assert_ptr_nonnull(strstr(drive.error.text, breaks[_i].words));
    ck_assert_uint_eq(content.size, breaks[_i].reached);
    drive_expect(&drive, "SOUND", 10);
    buf_free(&content);
    drive_eject(&drive);
}

TEST(raw_is_whole_sectors)
{
    struct drive drive = drive_blank("atari2");
    struct entry entry = drive_put(&drive, "FILE", 130);
    struct buf raw = {0};
    ck_assert_int_eq(drive.fs->backend->read(drive.fs, &entry, RAW, &raw, NULL), 0);
    ck_assert_uint_eq(raw.size, 256);
    ck_assert_mem_eq(raw.data + 128, drive_sector(&drive, 5), 128);
    buf_free(&raw);
    drive_eject(&drive);
}

TEST(a_truncated_image_gives_the_files_that_it_holds_and_room_only_where_it_has_sectors)
{
    struct drive drive = drive_blank("atari2");
    struct buf bytes = {0};
    drive_put(&drive, "EARLY", 356 * 125);
    drive_put(&drive, "LATE", 40 * 125);
    drive_save(&drive, &bytes);
    buf_resize(&bytes, 16 + 400 * 128 + 50);
    ck_assert_int_eq(drive_load(&drive, buf_span(&bytes), NULL), 0);
    drive_expect(&drive, "EARLY", 356 * 125);
    ck_assert(drive_find(&drive, "LATE").damaged);
    ck_assert_uint_eq(drive_space(&drive).free_units, 0);
    drive_remove(&drive, "LATE");
    ck_assert_uint_eq(drive_space(&drive).free_units, 32);
    buf_free(&bytes);
    drive_eject(&drive);
}

TEST(thousands_of_entries_on_one_long_chain_do_not_hold_up_the_sound_files)
{
    struct drive drive = drive_mydos(65535, DENSITY_SINGLE);
    drive_put(&drive, "LONG", 60000 * 125);
    for (int i = 0; i < 60; i++) {
        drive_folder(&drive, ROOT_ID, "DIR");
        uint32_t start = get_le16(drive_slot(&drive, (unsigned)i + 1) + 3);
        for (unsigned slot = 0; slot < 64; slot++) {
            memcpy(drive_sector(&drive, start + slot / 8) + slot % 8 * 16, drive_slot(&drive, 0), 16);
        }
    }
    drive_put_in(&drive, drive_folder(&drive, ROOT_ID, "LAST").id, "SOUND", 999);
    drive_reload(&drive);
    struct entries all = {0};
    size_t walked = 0;
    fs_list_all(drive.fs, &all);
    for (size_t i = 0; i < all.count; i++) {
        walked += all.items[i].units;
    }
    ck_assert_uint_eq(all.count, 3 + 60 * 65);
    ck_assert_uint_lt(walked, 1000000);
    drive_expect(&drive, "LONG", 60000 * 125);
    drive_expect(&drive, "SOUND", 999);
    free(all.items);
    drive_eject(&drive);
}
