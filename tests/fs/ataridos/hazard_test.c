#include "fs/ataridos/drive.h"

static struct drive with_vtoc_filled(const char *type, uint8_t fill)
{
    struct drive drive = drive_blank(type);
    drive_put(&drive, "FILE", 1000);
    drive_put(&drive, "GONE", 1000);
    drive_remove(&drive, "GONE");
    memset(drive_sector(&drive, 360), fill, drive.fs->disk->geometry.sector_size);
    drive_reload(&drive);
    return drive;
}

static const struct {
    const char *type;
    uint8_t fill;
    uint32_t free;
} wiped[] = {{"atari2", 0, 699},
             {"atari2", 0xFF, 699},
             {"atari2", 0x11, 699},
             {"atari2d", 0x20, 703},
             {"atari25", 0, 1002}};

TEST_EACH(a_wiped_vtoc_is_a_hazard_until_it_is_repaired, COUNT_OF(wiped))
{
    struct drive drive = with_vtoc_filled(wiped[_i].type, wiped[_i].fill);
    ck_assert(drive.fs->write_hazard && fs_repair_lifts_hazard(drive.fs) && drive.fs->write_hazard);
    ck_assert_ptr_nonnull(strstr(drive_check(&drive, REPAIR_SAFE), "+vtoc-header"));
    drive_reload(&drive);
    ck_assert_ptr_null(drive.fs->write_hazard);
    ck_assert_str_eq(drive.fs->type->name, wiped[_i].type);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    ck_assert_uint_eq(drive_space(&drive).free_units, wiped[_i].free);
    ck_assert(!drive_find_deleted(&drive, "GONE").damaged);
    drive_eject(&drive);
}

TEST(a_new_vtoc_keeps_data_that_no_file_owns)
{
    struct drive drive = with_vtoc_filled("atari2", 0xFF);
    drive_sector(&drive, 100)[126] = 101; /* a link to an empty last sector */
    drive_reload(&drive);
    drive_check(&drive, REPAIR_SAFE);
    ck_assert_str_eq(drive_check(&drive, 0), "(leaked)");
    ck_assert_uint_eq(drive_space(&drive).free_units, 697);
    drive_eject(&drive);
}

TEST(a_sound_bitmap_under_a_spoilt_header_is_kept)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "FILE", 1000);
    drive_sector(&drive, 100)[5] = 1;
    memset(drive_sector(&drive, 360), 0, 3);
    drive_reload(&drive);
    ck_assert(fs_repair_lifts_hazard(drive.fs));
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE), "+vtoc-header");
    ck_assert_uint_eq(drive_space(&drive).free_units, 699);
    drive_eject(&drive);
}

TEST_EACH(a_disk_that_was_built_without_a_vtoc_is_not_to_be_repaired, 3)
{
    struct drive drive = with_vtoc_filled("atari2", 0);
    if (_i == 0) { /* a whole file in a second directory */
        memcpy(drive_sector(&drive, 363), drive_slot(&drive, 1), 16);
        drive_sector(&drive, 363)[0] = 0x42;
        memmove(drive_sector(&drive, 363) + 16, drive_sector(&drive, 363), 16);
        drive_sector(&drive, 363)[0] = 0x80;
        drive_slot(&drive, 1)[0] = 0;
    } else {
        memcpy(drive_sector(&drive, 360), "A KEY", 6);
        memcpy(drive_sector(&drive, _i == 1 ? 720 : 1) + (_i == 1 ? 0 : 20), "A KEY", 6);
    }
    drive_reload(&drive);
    drive_expect(&drive, "FILE", 1000);
    ck_assert(drive.fs->write_hazard && !fs_repair_lifts_hazard(drive.fs));
    drive_eject(&drive);
}

TEST(a_type_is_no_evidence)
{
    struct drive drive = {0};
    struct buf zeros = {0};
    buf_resize(&zeros, 92160);
    ck_assert_int_eq(drive_load(&drive, buf_span(&zeros), "atari2"), 0);
    ck_assert(drive.fs->write_hazard && !fs_repair_lifts_hazard(drive.fs));
    buf_free(&zeros);
    drive_eject(&drive);
}

TEST(a_vtoc_that_contradicts_itself_needs_a_file_to_bear_it_out)
{
    struct drive drive = drive_blank("atari2");
    drive_flip_bit(&drive, 100);
    drive_reload(&drive);
    ck_assert_ptr_nonnull(drive.fs->write_hazard);
    drive_put(&drive, "FILE", 10);
    drive_flip_bit(&drive, 101);
    drive_reload(&drive);
    ck_assert_ptr_null(drive.fs->write_hazard);
    drive_eject(&drive);
}

TEST(sectors_that_the_rom_boots_are_not_free_though_there_are_files)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "FILE", 100);
    memcpy(drive_sector(&drive, 1), (uint8_t[]){0, 6, 0, 0x20, 0, 0x20, 0xEA, 0xEA, 0x60}, 9);
    drive_sector(&drive, 7)[9] = 0x60;
    drive_reload(&drive);
    ck_assert_ptr_null(drive.fs->write_hazard);
    drive_sector(&drive, 6)[9] = 0x60;
    drive_reload(&drive);
    ck_assert_ptr_nonnull(drive.fs->write_hazard);
    drive_eject(&drive);
}

TEST(a_bitmap_that_cannot_hold_its_total_is_of_an_unknown_dos)
{
    struct drive drive = drive_mydos(1440, DENSITY_DOUBLE);
    drive_sector(&drive, 360)[0] = 2;
    drive_reload(&drive);
    ck_assert_ptr_nonnull(drive.fs->write_hazard);
    drive_eject(&drive);
}

static const struct {
    const char *type;
    unsigned formatted, kept;
    uint32_t stated;
} trimmed[] = {{"atari2", 0, 512, 707},
               {"atari1", 0, 400, 709},
               {"atari25", 0, 900, 707},
               {"mydos", 720, 500, 708},
               {"mydos", 4096, 1000, 4079}};

TEST_EACH(the_count_of_a_trimmed_image_stays_that_of_its_bitmap, COUNT_OF(trimmed))
{
    struct drive drive =
        drive_make((struct format_request){.type = trimmed[_i].type, .sectors = trimmed[_i].formatted});
    drive_resize(&drive, trimmed[_i].kept);
    ck_assert_ptr_null(drive.fs->write_hazard);
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE), "(short-image)");
    ck_assert_uint_lt(drive_space(&drive).free_units, trimmed[_i].kept);
    drive_put(&drive, "FILE", 1000);
    ck_assert_uint_eq(get_le16(drive_sector(&drive, 360) + 3), trimmed[_i].stated - 8);
    drive_eject(&drive);
}
