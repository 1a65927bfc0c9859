#include "fs/ataridos/drive.h"

static const char *const types[] = {"atari1", "atari2", "atari2d", "atari25", "mydos"};

TEST_EACH(sizes_around_a_sector_survive_and_cost_what_was_said, COUNT_OF(types))
{
    static const size_t sizes[] = {0, 1, 124, 125, 126, 253, 254, 20000, 250, 0};
    struct drive drive = drive_blank(types[_i]);
    uint32_t empty = drive_space(&drive).free_units;
    drive_put(&drive, "FILE", 7);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct entry entry = drive_find(&drive, "FILE");
        struct span bytes = {(const uint8_t *)"", sizes[i]};
        struct cost cost;
        ck_assert_int_eq(drive.fs->backend->cost(drive.fs, &entry, &entry.attrs, CONTENT, bytes, &cost, NULL),
                         0);
        ck_assert_int_eq(drive_store(&drive, &entry, sizes[i]), 0);
        ck_assert_uint_eq(drive_space(&drive).free_units, empty - cost.units);
        drive_reload(&drive);
        drive_expect(&drive, "FILE", sizes[i]);
        ck_assert_str_eq(drive_check(&drive, 0), "");
    }
    drive_eject(&drive);
}

TEST(a_file_takes_the_first_deleted_slot_and_the_lowest_sectors)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "A", 1);
    drive_put(&drive, "B", 1);
    drive_put(&drive, "C", 1);
    drive_remove(&drive, "B");
    ck_assert_mem_eq(drive_slot(&drive, 1),
                     "\x80\x01\x00\x05\x00"
                     "B ",
                     7);
    drive_put(&drive, "D", 130);
    ck_assert_mem_eq(drive_slot(&drive, 1),
                     "\x42\x02\x00\x05\x00"
                     "D          ",
                     16);
    ck_assert_mem_eq(drive_sector(&drive, 5) + 125, "\x04\x07\x7D", 3);
    ck_assert_mem_eq(drive_sector(&drive, 7) + 125, "\x04\x00\x05", 3);
    drive_eject(&drive);
}

TEST(dos_1_counts_sectors_in_its_trailers)
{
    struct drive drive = drive_blank("atari1");
    drive_put(&drive, "LONG", 130 * 125 + 9);
    ck_assert_mem_eq(drive_slot(&drive, 0), "\x40\x83\x00\x02\x00", 5);
    ck_assert_uint_eq(drive_sector(&drive, 2 + 127)[127], 127);
    ck_assert_uint_eq(drive_sector(&drive, 2 + 128)[127], 0);
    ck_assert_uint_eq(drive_sector(&drive, 2 + 130)[127], 0x89);
    drive_eject(&drive);
}

TEST(dos_25_passes_over_sector_720_and_hides_high_files_from_dos_20s)
{
    struct drive drive = drive_blank("atari25");
    drive_put(&drive, "LOW", 706 * 125);
    struct entry entry = drive_put(&drive, "EDGE", 125);
    ck_assert_uint_eq(drive_slot(&drive, 1)[0], 0x42);
    entry.attrs.locked = true;
    ck_assert_int_eq(drive_store(&drive, &entry, 126), 0);
    ck_assert_uint_eq(drive_slot(&drive, 1)[0], 0x23);
    ck_assert_uint_eq(get_be16(drive_sector(&drive, 719) + 125) & 1023, 721);
    ck_assert_uint_eq(get_le16(drive_sector(&drive, 360) + 3), 0);
    ck_assert_uint_eq(get_le16(drive_sector(&drive, 1024) + 122), 302);
    drive_reload(&drive);
    drive_expect(&drive, "EDGE", 126);
    entry.attrs.locked = false;
    ck_assert_int_eq(drive_store(&drive, &entry, 5), 0);
    ck_assert_uint_eq(drive_slot(&drive, 1)[0], 0x42);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_eject(&drive);
}

TEST(a_full_disk_and_a_full_directory_are_refused)
{
    struct drive drive = drive_blank("atari2d");
    struct entry entry = {.name = drive_name("BIG")};
    ck_assert_int_eq(drive_store(&drive, &entry, 707 * 253 + 1), -ENOSPC);
    for (unsigned i = 0; i < 64; i++) {
        ck_assert_uint_eq(drive_space(&drive).free_slots, 64 - i);
        drive_put(&drive, "SAME", 1);
    }
    ck_assert_uint_eq(drive_space(&drive).free_slots, 0);
    ck_assert_int_eq(drive_store(&drive, &entry, 1), -ENOSPC);
    ck_assert(all_bytes(drive_sector(&drive, 361) + 128, 128, 0));
    drive_eject(&drive);
}

TEST(a_bitmap_that_lies_and_a_wrong_count_do_not_cost_a_file_its_sectors)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "OLD", 300);
    drive_flip_bit(&drive, 5);
    drive_flip_bit(&drive, 362);
    put_le16(drive_sector(&drive, 360) + 3, 2);
    drive_reload(&drive);
    ck_assert_uint_eq(drive_space(&drive).stated_units, 2);
    ck_assert_uint_eq(drive_space(&drive).free_units, 704);
    drive_put(&drive, "NEW", 704 * 125);
    drive_expect(&drive, "OLD", 300);
    drive_remove(&drive, "OLD");
    ck_assert_uint_eq(drive_space(&drive).free_units, 3);
    drive_eject(&drive);
}

TEST(short_sectors_and_slack_stay_while_the_size_does)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "LOG", 375);
    drive_sector(&drive, 4)[127] = 10;
    drive_sector(&drive, 5)[127] = 0;
    uint8_t slack = drive_sector(&drive, 4)[10];
    drive_reload(&drive);
    struct entry entry = drive_find(&drive, "LOG");
    ck_assert_uint_eq(entry.size, 135);
    ck_assert_int_eq(drive_store(&drive, &entry, 135), 0);
    drive_expect(&drive, "LOG", 135);
    ck_assert_uint_eq(entry.units, 3);
    ck_assert_uint_eq(drive_sector(&drive, 4)[127], 10);
    ck_assert_uint_eq(drive_sector(&drive, 4)[10], slack);
    drive_eject(&drive);
}

TEST(writing_one_of_two_cross_linked_files_leaves_the_other_alone)
{
    struct drive drive = drive_mydos(2000, DENSITY_SINGLE);
    drive_put(&drive, "ONE", 300);
    drive_set_slot(&drive, 1, 0x46, 3, 4, "TWO");
    drive_set_slot(&drive, 2, 0x46, 3, 4, "THREE");
    drive_reload(&drive);
    struct entry two = drive_find(&drive, "TWO");
    uint8_t zeros[300] = {0};
    ck_assert_int_eq(fs_store(drive.fs, &two, CONTENT, (struct span){zeros, sizeof zeros}, NULL), 0);
    drive_remove(&drive, "THREE");
    drive_expect(&drive, "ONE", 300);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_eject(&drive);
}

TEST(what_lies_past_the_end_of_the_directory_stays_hidden)
{
    struct drive drive = drive_blank("atari2");
    drive_set_slot(&drive, 1, 0x42, 1, 9, "GHOST");
    drive_reload(&drive);
    drive_put(&drive, "NEW", 1);
    ck_assert_uint_eq(drive_count(&drive), 1);
    drive_eject(&drive);
}

TEST(a_folder_that_lies_over_a_file_is_not_written)
{
    struct drive drive = drive_mydos(720, DENSITY_SINGLE);
    uint8_t zeros[1000] = {0};
    struct entry file = {.name = drive_name("FILE")};
    ck_assert_int_eq(fs_store(drive.fs, &file, CONTENT, (struct span){zeros, sizeof zeros}, NULL), 0);
    drive_set_slot(&drive, 1, 0x10, 8, 4, "DIR");
    drive_reload(&drive);
    struct entry inside = {.folder = drive_find(&drive, "DIR").id, .name = drive_name("NEW")};
    ck_assert_int_eq(drive_store(&drive, &inside, 1), -EIO);
    drive_eject(&drive);
}

TEST(a_large_bitmap_that_calls_everything_free_does_not_cost_a_file_its_sectors)
{
    struct drive drive = drive_mydos(4096, DENSITY_DOUBLE);
    drive_put(&drive, "OLD", 3000 * 253);
    memset(drive_sector(&drive, 359), 0xFF, 256);
    drive_reload(&drive);
    ck_assert_uint_eq(drive_space(&drive).free_units, 4082 - 3000);
    drive_put(&drive, "NEW", 1082 * 253);
    drive_expect(&drive, "OLD", 3000 * 253);
    drive_eject(&drive);
}
