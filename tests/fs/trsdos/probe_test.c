/* Finding the geometry and the DOS of disks that are not tidy, and naming those that have neither. */
#include "fs/trsdos/tandy.h"

#include "container/trs80/specimen.h"

/* Puts the drive's disk on side 0 of a larger one, whose other tracks are formatted too. */
static void embed(struct tandy *drive, unsigned tracks, unsigned sides)
{
    struct disk *from = drive->fs->disk;
    unsigned track_sectors = from->geometry.track_sectors;
    struct geometry geometry = specimen_geometry(tracks, sides, from->geometry.double_density);
    struct disk *disk = disk_blank(&geometry);
    struct buf bytes = {0};

    for (uint32_t index = 0; index < from->geometry.sectors; index++) {
        uint32_t to = index / track_sectors * sides * track_sectors + index % track_sectors;

        memcpy(disk_replace(disk, to), disk_read(from, index), 256);
        disk_set_mark(disk, to, disk_inspect(from, index).mark);
    }
    ck_assert_int_eq(dmk_container.create(disk, &bytes, NULL), 0);
    ck_assert_int_eq(tandy_open(drive, buf_span(&bytes)), 0);
    disk_close(disk);
    buf_free(&bytes);
}

static const struct format_request one_sided[] = {
    {.type = "trsdos23"},
    {.type = "ldos"},
    {.type = "ldos", .density = DENSITY_SINGLE},
    {.type = "newdos80"},
    {.type = "newdos80", .density = DENSITY_DOUBLE},
    {.type = "newdos80", .density = DENSITY_DOUBLE, .tracks = 80},
};

TEST_EACH(a_stale_second_side_and_spare_tracks_are_left_alone, COUNT_OF(one_sided))
{
    struct tandy drive = tandy_format(one_sided[_i], "new.jv3");

    ck_assert_int_eq(tandy_put(&drive, "A", 20000), 0);
    struct space before = tandy_space(&drive);
    embed(&drive, drive.fs->disk->geometry.tracks + 2, 2);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "A", 20000));
    ck_assert_str_eq(drive.fs->type->name, one_sided[_i].type);
    ck_assert_uint_eq(tandy_space(&drive).free_units, before.free_units);
    ck_assert_uint_eq(tandy_space(&drive).total_units, before.total_units);
    tandy_close(&drive);
}

TEST_EACH(a_pdrive_table_of_other_drives_is_not_believed, 2)
{
    struct tandy drive =
        tandy_format((struct format_request){.type = "newdos80", .density = DENSITY_DOUBLE}, "new.jv3");
    uint8_t *table = disk_edit(drive.fs->disk, 2);

    for (size_t row = 0; row < 10; row++) {
        table[16 * row + 1] = 144;
        table[16 * row + 3] = 80;
    }
    /* With that many tracks the lockout table could be taken for the rest of the map. */
    embed(&drive, _i ? 70 : 40, 1);
    ck_assert_uint_eq(tandy_space(&drive).total_units, 144);
    ck_assert_uint_eq(tandy_space(&drive).free_units, 141);
    tandy_close(&drive);
}

TEST_EACH(labels_and_the_names_of_system_files_prove_nothing, TANDY_TYPES)
{
    struct tandy drive = tandy_make(tandy_types[_i]);
    const struct fs_type *type = drive.fs->type;
    unsigned granule_sectors = drive.fs->unit_sectors;

    ck_assert_int_eq(tandy_put(&drive, "A", 4000), 0);
    memset(tandy_directory(&drive, 0) + 0xCE, _i % 2 ? 0 : 0x9B, 0x32);
    tandy_directory(&drive, 0)[0xCD] &= 0xF8;
    if (granule_sectors != 3) {
        memcpy(tandy_slot(&drive, 1) + 5, "INHALT", 6);
        tandy_remount(&drive);
        ck_assert(tandy_find(&drive, "INHALT/SYS").structural &&
                  tandy_find(&drive, "INHALT/SYS").attrs.locked);
    }
    tandy_remount(&drive);
    ck_assert(drive.fs->type == type && drive.fs->unit_sectors == granule_sectors);
    ck_assert(tandy_holds(&drive, "A", 4000) && !tandy_find(&drive, "A").structural);
    tandy_close(&drive);
}

TEST(a_two_sided_directory_goes_on_on_side_1)
{
    struct tandy drive = tandy_format((struct format_request){.type = "ldos", .sides = 2}, "new.dmk");

    ck_assert_int_eq(tandy_put(&drive, "BASIC/CMD", 700), 0);
    memcpy(disk_edit(drive.fs->disk, 20 * 36 + 33), tandy_slot(&drive, 0x40), 32);
    memset(tandy_slot(&drive, 0x40), 0, 32);
    tandy_directory(&drive, 1)[0x40] = 0;
    tandy_directory(&drive, 1)[0x1F] = 0xF0;
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "BASIC/CMD", 700));
    ck_assert_uint_eq(tandy_find(&drive, "BASIC/CMD").id, 0x1F + 1);
    tandy_close(&drive);
}

TEST_EACH(the_directory_is_found_without_the_boot_sector, TANDY_TYPES)
{
    struct tandy drive = tandy_make(tandy_types[_i]);

    ck_assert_int_eq(tandy_put(&drive, "A", 4000), 0);
    tandy_spoil(&drive, 0, true);
    ck_assert(tandy_holds(&drive, "A", 4000));
    tandy_close(&drive);
}

TEST(newdos80_is_found_by_its_marks_whatever_the_lump_size)
{
    struct tandy drive = tandy_format(
        (struct format_request){.type = "newdos80", .tracks = 80, .sides = 2, .density = DENSITY_MIXED},
        "new.jv3");

    disk_edit(drive.fs->disk, 0)[2] = disk_edit(drive.fs->disk, 36)[2] = 99;
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_space(&drive).free_units, 563);
    tandy_close(&drive);
}

TEST(a_truncated_image_fails_only_the_files_that_it_lacks)
{
    struct tandy drive = tandy_format((struct format_request){.type = "trsdos23"}, "new.jv1");

    ck_assert_int_eq(tandy_put(&drive, "A", 100), 0);
    ck_assert_int_eq(tandy_put(&drive, "B", 80000), 0);
    tandy_truncate(&drive, (size_t)5 * 2560);
    ck_assert(tandy_holds(&drive, "A", 100) && tandy_find(&drive, "B").damaged);
    ck_assert_uint_eq(tandy_space(&drive).free_units, 0);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE | REPAIR_CHAINS, VERDICT_REPAIRED, NULL), 0);
    ck_assert_uint_eq(tandy_check(&drive, 0, VERDICT_FAULT, "unreadable"), 1);
    tandy_close(&drive);
}

TEST(a_lockout_table_of_junk_is_ignored)
{
    struct tandy drive = tandy_make("ldos");

    memset(tandy_directory(&drive, 0) + 0x60, 0x55, 0x60);
    ck_assert(tandy_is_sound(&drive));
    ck_assert_uint_eq(tandy_space(&drive).free_units, 116);
    tandy_close(&drive);
}

static void assert_refused(struct specimen *specimen, const char *what)
{
    struct tandy drive = {0};

    ck_assert_int_eq(tandy_open(&drive, buf_span(&specimen->bytes)), -ENOTSUP);
    ck_assert_msg(strstr(drive.error.text, what), "%s", drive.error.text);
    tandy_close(&drive);
    specimen_free(specimen);
}

TEST(a_color_computer_disk_of_63_jv1_tracks_is_named)
{
    struct specimen s = {0};
    uint8_t *fat = (uint8_t *)memset(buf_extend(&s.bytes, 161280), 0xFF, 161280) + (size_t)307 * 256;

    fat[32] = 0xC1;
    memcpy(fat + 256, "GAME    BIN\2\0\x20", 15);
    assert_refused(&s, "Color Computer");
}

TEST(a_cpm_disk_is_named)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(5, 1, true));
    uint8_t *directory = memset(s.bytes.data + 0x2200 + (size_t)36 * 256, 0xE5, 256);

    memcpy(directory, "\0PIP     COM\0\0\0\x3A", 17);
    assert_refused(&s, "CP/M");
}

TEST(a_boot_disk_has_no_file_system)
{
    struct specimen s = specimen_make(&jv1_container, specimen_geometry(35, 1, false));

    memcpy(s.bytes.data, "\0\xFE\x11\xF3", 4);
    assert_refused(&s, "boot disk with no file system");
}
