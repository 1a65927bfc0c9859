/* System overlays, and disks that boot. The "DOS" here is made of test bytes. */
#include "fs/trsdos/tandy.h"

enum {
    SYS0_SIZE = 3 * TANDY_GRANULE,
    SYS1_SIZE = 1000,
};

static struct tandy system_disk(struct format_request request)
{
    struct tandy drive = tandy_format(request, "system.jv3");
    uint8_t *boot = disk_edit(drive.fs->disk, 0);

    for (size_t i = 3; i < 256; i++) {
        boot[i] = (uint8_t)i;
    }
    ck_assert_int_eq(tandy_put(&drive, "SYS0/SYS", SYS0_SIZE), 0);
    ck_assert_int_eq(tandy_put(&drive, "USER", 1), 0);
    ck_assert_int_eq(tandy_put(&drive, "SYS1/SYS", SYS1_SIZE), 0);
    tandy_remount(&drive);
    return drive;
}

static bool has_one_extent(struct tandy *drive, const char *name)
{
    return tandy_fpde(drive, name)[0x18] == 0xFF;
}

static const struct format_request systems[] = {
    {.type = "trsdos23", .tracks = 40},
    {.type = "newdos80", .tracks = 80},
    {.type = "newdos80", .sides = 2, .density = DENSITY_MIXED},
};

TEST_EACH(a_new_disk_gets_the_geometry_loader_and_overlays_of_the_system_disk, COUNT_OF(systems))
{
    struct tandy from = system_disk(systems[_i]);
    struct tandy drive = tandy_format(
        (struct format_request){systems[_i].type, .system = from.fs, .greeting = "do it"}, "new.dmk");

    ck_assert(tandy_is_sound(&drive));
    ck_assert_uint_eq(drive.fs->disk->geometry.sectors, from.fs->disk->geometry.sectors);
    ck_assert_mem_eq(disk_read(drive.fs->disk, 0), disk_read(from.fs->disk, 0), 256);
    ck_assert_mem_eq(tandy_slot(&drive, 2), tandy_slot(&from, 2), 32);
    ck_assert_mem_eq(tandy_slot(&drive, 3), tandy_slot(&from, 3), 32);
    ck_assert(tandy_holds(&drive, "SYS0/SYS", SYS0_SIZE) && tandy_holds(&drive, "SYS1/SYS", SYS1_SIZE));
    ck_assert_uint_eq(tandy_space(&drive).free_units, tandy_space(&from).free_units + 1);
    ck_assert_mem_eq(tandy_directory(&drive, 0) + 0xE0, "DO IT\r", 6);
    tandy_close(&drive);
    tandy_close(&from);
}

TEST(the_pdrive_row_of_drive_0_follows_the_new_disk)
{
    struct tandy from = system_disk(systems[1]);
    struct tandy drive =
        tandy_format((struct format_request){"newdos80", .tracks = 35, .system = from.fs}, "new.jv1");
    const uint8_t *table = disk_read(drive.fs->disk, 2);

    ck_assert(table[1] == 35 && table[3] == 35 && table[16 + 3] == 80);
    tandy_close(&drive);
    tandy_close(&from);
}

static void assert_refused(struct format_request request, const char *why)
{
    struct buf bytes = {0};
    struct error error;

    ck_assert_int_lt(fs_format(&request, "new.jv3", &bytes, &error), 0);
    ck_assert_msg(strstr(error.text, why), "%s", error.text);
    buf_free(&bytes);
}

TEST(what_would_not_boot_is_refused)
{
    struct tandy from = system_disk(systems[1]);

    assert_refused((struct format_request){"newdos80", .sides = 2, .system = from.fs},
                   "same sides and density");
    assert_refused((struct format_request){"trsdos23", .system = from.fs}, "cannot boot NEWDOS/80");
    assert_refused((struct format_request){"ldos", .system = from.fs}, "cannot be made to boot");
    tandy_spoil(&from, 7, false);
    assert_refused((struct format_request){"newdos80", .system = from.fs}, "SYS0/SYS of the system disk");
    disk_replace(from.fs->disk, 0);
    assert_refused((struct format_request){"newdos80", .system = from.fs}, "no loader");
    tandy_remove(&from, "SYS1/SYS");
    assert_refused((struct format_request){"newdos80", .system = from.fs}, "no SYS1/SYS");
    tandy_close(&from);
}

TEST_EACH(an_overlay_that_grows_keeps_its_slot_and_one_extent, 2)
{
    struct tandy drive = system_disk(systems[0]);
    size_t size = (size_t)5 * TANDY_GRANULE;

    tandy_fragment(&drive, 6);
    ck_assert_int_eq(tandy_put(&drive, _i ? "SEDTEMP" : "SYS1/SYS", size), 0);
    if (_i) {
        ck_assert_int_eq(tandy_rename(&drive, "SEDTEMP", "SYS1/SYS"), 0);
    }
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "SYS1/SYS", size) &&
              has_one_extent(&drive, "SYS1/SYS"));
    ck_assert_ptr_eq(tandy_fpde(&drive, "SYS1/SYS"), tandy_slot(&drive, 3));
    ck_assert_uint_eq(tandy_slot(&drive, 3)[0], 0x50);
    tandy_close(&drive);
}

TEST(sys0_of_newdos80_stays_behind_the_boot_sector)
{
    struct tandy drive = system_disk(systems[1]);

    ck_assert_int_eq(tandy_put(&drive, "SYS0/SYS", SYS0_SIZE + 1), -ENOSPC);
    ck_assert_int_eq(tandy_put(&drive, "SEDTEMP", SYS0_SIZE - 1), 0);
    ck_assert_int_eq(tandy_rename(&drive, "SEDTEMP", "SYS0/SYS"), 0);
    ck_assert_mem_eq(tandy_slot(&drive, 2) + 0x16, "\0\x22\xFF", 3);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "SYS0/SYS", SYS0_SIZE - 1));
    tandy_close(&drive);
}

TEST(only_a_trsdos23_system_disk_wipes_what_it_kills)
{
    struct tandy drive = system_disk(systems[0]);
    unsigned dec = tandy_find(&drive, "USER").id - 1;

    tandy_directory(&drive, 1)[1] = 0x2C;
    tandy_remount(&drive);
    tandy_remove(&drive, "USER");
    ck_assert(all_bytes(tandy_slot(&drive, dec), 32, 0));
    ck_assert_int_eq(tandy_put(&drive, "SYS11/SYS", 1), 0);
    ck_assert_int_eq(tandy_put(&drive, "USER", 1), 0);
    tandy_remount(&drive);
    ck_assert_str_eq(drive.fs->type->name, "newdos");
    tandy_remove(&drive, "USER");
    ck_assert_mem_eq(tandy_slot(&drive, dec), "\0\0\0\1\0USER", 9);
    tandy_close(&drive);
}
