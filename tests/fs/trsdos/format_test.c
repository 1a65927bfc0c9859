/* New data disks. */
#include "fs/trsdos/tandy.h"

#include "container/container.h"

static const struct {
    struct format_request request;
    const char *container; /* of a new .dsk */
    uint32_t free_granules;
} disks[] = {
    {{.type = "trsdos23"}, "jv1", 67},
    {{.type = "trsdos23", .tracks = 40}, "jv1", 77},
    {{.type = "newdos80", .tracks = 80}, "jv3", 157},
    {{.type = "newdos80", .density = DENSITY_DOUBLE}, "jv3", 141},
    {{.type = "newdos80", .density = DENSITY_MIXED}, "jv3", 137},
    {{.type = "newdos80", .sides = 2, .density = DENSITY_DOUBLE}, "jv3", 285},
    {{.type = "newdos80", .tracks = 80, .sides = 2, .density = DENSITY_DOUBLE}, "jv3", 571},
    {{.type = "trsdos13"}, "jv3", 233},
    {{.type = "ldos"}, "jv3", 116},
    {{.type = "ldos", .density = DENSITY_SINGLE}, "jv3", 77},
    {{.type = "ldos", .density = DENSITY_MIXED}, "jv3", 114},
    {{.type = "trsdos6", .tracks = 80, .sides = 2}, "jv3", 473},
};

TEST_EACH(a_blank_disk_is_sound_and_has_the_free_space_of_the_dos, COUNT_OF(disks))
{
    struct tandy drive = tandy_format(disks[_i].request, "new.dsk");

    ck_assert_str_eq(drive.fs->disk->container->name, disks[_i].container);
    ck_assert_str_eq(drive.fs->type->name, disks[_i].request.type);
    ck_assert_uint_eq(tandy_space(&drive).free_units, disks[_i].free_granules);
    ck_assert_uint_eq(tandy_space(&drive).stated_units, disks[_i].free_granules);
    ck_assert(tandy_is_sound(&drive));
    tandy_close(&drive);
}

TEST(a_trsdos_disk_has_the_entries_and_tables_of_format)
{
    struct tandy drive = tandy_make("trsdos23");
    const uint8_t *gat = tandy_directory(&drive, 0);

    ck_assert_mem_eq(disk_read(drive.fs->disk, 0), "\0\xFE\x11", 3);
    ck_assert_mem_eq(tandy_slot(&drive, 0), "\x5E\0\0\0\0BOOT    SYS\x60\x7F\x1F\xB2\5\0\0\0\xFF\xFF", 26);
    ck_assert_mem_eq(tandy_slot(&drive, 1), "\x5D\0\0\0\0DIR     SYS\xA7\x1D\xF9\xE5\x0A\0\x11\1\xFF\xFF",
                     26);
    ck_assert_mem_eq(tandy_directory(&drive, 1), "\xA2\xC4\0", 3);
    ck_assert_mem_eq(gat + 0xCA, "\xFF\x21\0\0\xE0\x42", 6);
    ck_assert(all_bytes(gat + 35, 0x60 - 35, 0xFF) && all_bytes(gat + 0x60, 35, 0xFC));
    ck_assert_uint_eq(disk_inspect(drive.fs->disk, 170).mark, 0xFA);
    tandy_close(&drive);
}

TEST_EACH(a_model_4_finds_a_single_density_directory, 3)
{
    static const char *const types[] = {"ldos", "trsdos6", "newdos80"};
    struct tandy drive =
        tandy_format((struct format_request){.type = types[_i], .density = DENSITY_SINGLE}, "new.dmk");

    ck_assert_mem_eq(disk_read(drive.fs->disk, 1), "\0\xFE\x11", 3);
    ck_assert_uint_eq(disk_inspect(drive.fs->disk, 170).mark, 0xF8);
    tandy_close(&drive);
}

TEST(a_blank_second_boot_sector_of_trsdos6_is_repaired)
{
    struct tandy drive = tandy_format((struct format_request){.type = "trsdos6", .tracks = 80}, "new.jv3");

    memset(disk_edit(drive.fs->disk, 1), 0xE5, 256);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_REPAIRED, "boot-sector"), 1);
    ck_assert_mem_eq(disk_read(drive.fs->disk, 1), "\0\xFE\x28", 3);
    ck_assert(tandy_is_sound(&drive));
    tandy_close(&drive);
}

TEST(newdos80_gets_a_true_pdrive_row)
{
    struct tandy drive = tandy_format(
        (struct format_request){"newdos80", .tracks = 41, .sides = 2, .density = DENSITY_MIXED}, "new.dmk");

    ck_assert_mem_eq(disk_read(drive.fs->disk, 36 + 2), "\x11\x90\x53\x28\x24\2\0\x43\x11\2\0\0\3\4\4\6", 16);
    tandy_close(&drive);
}

static const struct {
    struct format_request request;
    const char *why;
} refusals[] = {
    {{.type = "trsdos23", .sides = 2}, "one side"},
    {{.type = "newdos", .density = DENSITY_DOUBLE}, "is single"},
    {{.type = "trsdos13", .tracks = 80}, "40 tracks"},
    {{.type = "trsdos6", .density = DENSITY_MIXED}, "single or double"},
    {{.type = "ldos", .density = DENSITY_ENHANCED}, "density"},
    {{.type = "ldos", .tracks = 97}, "35 to 96"},
    {{.type = "newdos80", .sectors = 720}, "not in sectors"},
    {{.type = "newdos80", .label = "NINECHARS"}, "label"},
    {{.type = "newdos80", .greeting = "DIR"}, "system disk"},
    {{.type = "trsdos6"}, "JV1 cannot hold double density"},
};

TEST_EACH(what_the_dos_cannot_do_is_refused, COUNT_OF(refusals))
{
    struct buf bytes = {0};
    struct error error;

    ck_assert_int_eq(fs_format(&refusals[_i].request, "new.jv1", &bytes, &error), -EINVAL);
    ck_assert_msg(strstr(error.text, refusals[_i].why), "%s", error.text);
    buf_free(&bytes);
}
