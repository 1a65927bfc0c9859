#include "fs/ataridos/drive.h"

static const struct {
    struct {
        unsigned sector, offset;
        const char *bytes;
    } marks[2];
    const char *words;
} strangers[] = {
    {{{1, 6, "\x4C\x80\x30"}}, "SpartaDOS"},
    {{{1, 7, "\x80"}, {1, 31, "\x80\x20"}}, "SpartaDOS"},
    {{{1, 0, "X\x03"}, {1, 6, "\x4C\x30\x07"}}, "DOS XE"},
    {{{16, 15, "\xA5"}, {360, 0, "data"}}, "Atari DOS 3"},
    {{{360, 0, "\x43\xD0\x02"}}, "LiteDOS"},
    {{{361, 0, "UUUUUUUUUUUUUUUUUUUUUUUUUUUUUUUU"}}, "no file system"},
};

TEST_EACH(other_disks_are_refused_by_name, COUNT_OF(strangers))
{
    struct drive drive = drive_blank("atari2");
    for (size_t i = 0; i < 2 && strangers[_i].marks[i].bytes; i++) {
        const char *bytes = strangers[_i].marks[i].bytes;
        uint8_t *at = drive_sector(&drive, strangers[_i].marks[i].sector) + strangers[_i].marks[i].offset;
        while (*bytes) {
            *at++ = (uint8_t)*bytes++;
        }
    }
    ck_assert_int_eq(drive_try_reload(&drive), -ENOTSUP);
    ck_assert_msg(strstr(drive.error.text, strangers[_i].words), "%s", drive.error.text);
    drive_eject(&drive);
}

TEST(sound_files_outweigh_a_strange_boot_sector_and_garbage_after_them)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "FILE", 1000);
    memcpy(drive_sector(&drive, 1) + 6, (uint8_t[]){0x4C, 0x80, 0x30}, 3);
    memset(drive_slot(&drive, 1), 0x4A, 7 * 16);
    drive_reload(&drive);
    drive_expect(&drive, "FILE", 1000);
    drive_eject(&drive);
}

static const struct {
    const char *type;
    size_t sectors;
    uint32_t free;
} resized[] = {{"atari2", 1024, 707},   {"atari2", 1040, 707}, {"mydos", 1040, 708},
               {"atari25", 1024, 1010}, {"atari25", 720, 707}, {"atari25", 1440, 1010}};

TEST_EACH(the_size_of_the_image_does_not_give_the_dos, COUNT_OF(resized))
{
    struct drive drive = drive_blank(resized[_i].type);
    drive_resize(&drive, resized[_i].sectors);
    ck_assert_str_eq(drive.fs->type->name, resized[_i].type);
    ck_assert_uint_eq(drive_space(&drive).free_units, resized[_i].free);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_eject(&drive);
}

TEST(a_mydos_bitmap_with_an_odd_number_of_sectors_leaves_the_next_one_for_data)
{
    struct drive drive = drive_mydos(1968, DENSITY_SINGLE);
    put_le16(drive_sector(&drive, 360) + 1, 1954);
    drive_flip_bit(&drive, 357);
    drive_reload(&drive);
    drive_put(&drive, "ALL", 1954 * 125);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_eject(&drive);
}

TEST(a_disk_smaller_than_a_floppy_is_mydos_if_its_total_says_so)
{
    struct drive drive = drive_blank("mydos");
    put_le16(drive_sector(&drive, 360) + 1, 388);
    put_le16(drive_sector(&drive, 360) + 3, 388);
    drive_resize(&drive, 400);
    ck_assert_str_eq(drive.fs->type->name, "mydos");
    ck_assert_uint_eq(drive_space(&drive).free_units, 388);
    drive_eject(&drive);
}

TEST(a_vtoc_with_code_0_is_dos_2)
{
    struct drive drive = drive_blank("atari2d");
    drive_sector(&drive, 360)[0] = 0;
    drive_reload(&drive);
    ck_assert_str_eq(drive.fs->type->name, "atari2d");
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_eject(&drive);
}

TEST(subdirectories_on_a_dos_25_disk_are_entered)
{
    struct drive drive = drive_blank("atari25");
    drive_put_in(&drive, drive_folder(&drive, ROOT_ID, "DIR").id, "INSIDE", 300);
    drive_reload(&drive);
    ck_assert_str_eq(drive.fs->type->name, "atari25");
    drive_expect(&drive, "INSIDE", 300);
    drive_eject(&drive);
}

TEST(a_type_overrules_the_content_but_may_not_ruin_the_disk)
{
    struct drive drive = drive_mydos(1040, DENSITY_SINGLE);
    struct buf bytes = {0};
    drive_save(&drive, &bytes);
    ck_assert_int_eq(drive_load(&drive, buf_span(&bytes), "atari25"), 0);
    ck_assert_str_eq(drive.fs->type->name, "atari25");
    ck_assert_ptr_nonnull(drive.fs->write_hazard);
    ck_assert_int_eq(drive_load(&drive, buf_span(&bytes), "atari2d"), -ENOTSUP);
    buf_free(&bytes);
    drive_eject(&drive);
}

TEST(a_title_card_is_not_to_be_written_or_repaired)
{
    struct drive drive = drive_blank("atari2");
    memset(drive_sector(&drive, 1), 0xEA, 128);
    drive_set_slot(&drive, 0, 0x02, 0, 0, " A GAME BY");
    drive_set_slot(&drive, 1, 0x42, 99, 4, "SOMEONE");
    drive_reload(&drive);
    ck_assert_ptr_nonnull(drive.fs->write_hazard);
    drive_expect(&drive, " A GAME BY", 0);
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE | REPAIR_CHAINS), "(label) (label)");
    drive_eject(&drive);
}

TEST(labels_among_files_are_no_hazard_nor_once_the_files_are_deleted)
{
    struct drive drive = drive_blank("atari2");
    drive_set_slot(&drive, 0, 0x62, 0, 0, "-----------");
    drive_put(&drive, "FILE", 0);
    drive_reload(&drive);
    ck_assert_ptr_null(drive.fs->write_hazard);
    drive_remove(&drive, "FILE");
    drive_reload(&drive);
    ck_assert_ptr_null(drive.fs->write_hazard);
    drive_eject(&drive);
}

TEST(an_empty_directory_is_a_hazard_only_over_a_boot_program)
{
    struct drive drive = drive_blank("atari2");
    memset(drive_sector(&drive, 1), 0xEA, 128);
    drive_reload(&drive);
    ck_assert_ptr_null(drive.fs->write_hazard);
    drive_sector(&drive, 4)[9] = 0x60;
    drive_reload(&drive);
    ck_assert_ptr_nonnull(drive.fs->write_hazard);
    drive_eject(&drive);
}
