#include "fs/ataridos/drive.h"

static const struct {
    struct format_request request;
    const char *found;
    size_t image_size;
    uint8_t code;
    unsigned free;
} disks[] = {
    {{.type = "atari1"}, "atari1", 92176, 1, 709},
    {{.type = "atari2"}, "atari2", 92176, 2, 707},
    {{.type = "atari2d"}, "atari2d", 183952, 2, 707},
    {{.type = "atari25"}, "atari25", 133136, 2, 1010},
    {{.type = "atari25", .density = DENSITY_SINGLE}, "atari2", 92176, 2, 707},
    {{.type = "mydos"}, "mydos", 92176, 2, 708},
    {{.type = "mydos", .sectors = 943}, "mydos", 120720, 2, 931},
    {{.type = "mydos", .sectors = 944}, "mydos", 120848, 3, 931},
    {{.type = "mydos", .density = DENSITY_ENHANCED}, "mydos", 133136, 3, 1027},
    {{.type = "mydos", .sectors = 1968}, "mydos", 251920, 4, 1953},
    {{.type = "mydos", .sectors = 4096}, "mydos", 524304, 5, 4079},
    {{.type = "mydos", .sectors = 1023, .density = DENSITY_DOUBLE}, "mydos", 261520, 2, 1011},
    {{.type = "mydos", .sides = 2, .density = DENSITY_DOUBLE}, "mydos", 368272, 3, 1428},
    {{.type = "mydos", .sectors = 1968, .density = DENSITY_DOUBLE}, "mydos", 503440, 4, 1955},
    {{.type = "mydos", .sectors = 65535, .density = DENSITY_DOUBLE}, "mydos", 16776592, 35, 65491},
};

TEST_EACH(a_new_disk_has_the_real_free_space_and_all_of_it_can_be_used, COUNT_OF(disks))
{
    struct drive drive = drive_make(disks[_i].request);
    ck_assert_str_eq(drive.fs->type->name, disks[_i].found);
    ck_assert_uint_eq(image_size(drive.image), disks[_i].image_size);
    ck_assert_uint_eq(drive_sector(&drive, 360)[0], disks[_i].code);
    struct space space = drive_space(&drive);
    ck_assert_uint_eq(space.total_units, disks[_i].free);
    ck_assert_uint_eq(space.free_units, disks[_i].free);
    ck_assert_uint_eq(space.stated_units, disks[_i].free);
    ck_assert_str_eq(drive_check(&drive, 0), "");

    size_t size = (size_t)disks[_i].free * (drive.fs->disk->geometry.sector_size - 3);
    drive_put(&drive, "ALL", size);
    drive_reload(&drive);
    ck_assert_uint_eq(drive_space(&drive).stated_units, 0);
    ck_assert_str_eq(drive_check(&drive, 0), "");
    drive_expect(&drive, "ALL", size);
    drive_remove(&drive, "ALL");
    ck_assert_uint_eq(drive_space(&drive).free_units, disks[_i].free);
    drive_eject(&drive);
}

TEST(the_bitmaps_are_those_that_the_dos_writes)
{
    struct drive drive = drive_blank("atari25");
    const uint8_t *vtoc = drive_sector(&drive, 360);
    const uint8_t *vtoc2 = drive_sector(&drive, 1024);
    ck_assert_mem_eq(vtoc, "\x02\xF2\x03\xC3\x02\0\0\0\0\0\x0F\xFF", 12);
    ck_assert_mem_eq(vtoc + 55, "\x00\x7F", 2);
    ck_assert(all_bytes(vtoc + 100, 28, 0));
    ck_assert_mem_eq(vtoc2, vtoc + 16, 84);
    ck_assert_uint_eq(vtoc2[84], 0x7F);
    ck_assert_uint_eq(get_le16(vtoc2 + 122), 303);
    drive_eject(&drive);

    drive = drive_blank("mydos");
    ck_assert_uint_eq(drive_sector(&drive, 360)[100], 0x80);
    drive_eject(&drive);

    drive = drive_blank("atari1");
    ck_assert_uint_eq(drive_sector(&drive, 360)[10], 0x3F);
    drive_eject(&drive);
}

static const struct format_request impossible[] = {
    {.type = "atari2", .tracks = 80},
    {.type = "atari2", .density = DENSITY_DOUBLE},
    {.type = "atari2", .density = DENSITY_ENHANCED},
    {.type = "atari2", .label = "GAMES"},
    {.type = "atari2", .greeting = "HELLO"},
    {.type = "mydos", .sectors = 719},
    {.type = "mydos", .sectors = 65536},
    {.type = "mydos", .tracks = 0x80000028, .sides = 2},
    {.type = "mydos", .sectors = 720, .tracks = 40},
    {.type = "mydos", .sides = 3},
    {.type = "mydos", .density = DENSITY_MIXED},
};

static void expect_refusal(struct format_request request, const char *words)
{
    struct buf out = {0};
    struct error error = {{0}};
    ck_assert_int_eq(fs_format(&request, "new.atr", &out, &error), -EINVAL);
    ck_assert_msg(error.text[0] && strstr(error.text, words), "%s", error.text);
    buf_free(&out);
}

TEST_EACH(what_the_dos_cannot_format_is_refused, COUNT_OF(impossible))
{
    expect_refusal(impossible[_i], "");
}

static struct drive system_disk(void)
{
    struct drive drive = drive_blank("atari2");
    drive_fake_dos2_boot(&drive);
    memset(drive_sector(&drive, 3), 0xEA, 128);
    drive_put(&drive, "OTHER", 500);
    drive_put(&drive, "DUP     SYS", 900);
    drive_put(&drive, "DOS     SYS", 700);
    return drive;
}

TEST(a_system_is_copied_and_its_boot_code_adapted_to_the_new_disk)
{
    struct drive from = system_disk();
    memcpy(drive_sector(&from, 1) + 0x30, (uint8_t[]){0xAE, 0x0E, 0x07},
           3); /* the loader heeds the density */
    struct drive to = drive_make((struct format_request){.type = "atari2d", .system = from.fs});
    ck_assert_uint_eq(drive_count(&to), 2);
    drive_expect(&to, "DOS     SYS", 700);
    drive_expect(&to, "DUP     SYS", 900);
    ck_assert_mem_eq(drive_sector(&to, 1) + 14, "\x02\x04\x00\xFD", 4);
    ck_assert(all_bytes(drive_sector(&to, 3), 128, 0xEA));
    ck_assert_str_eq(drive_check(&to, 0), "");
    drive_eject(&to);
    drive_eject(&from);
}

TEST(mydos_boot_code_is_told_that_links_have_16_bits)
{
    struct drive from = system_disk();
    uint8_t *boot = drive_sector(&from, 1);
    boot[0] = 'M';
    boot[0x33] = 0x29;
    boot[0x34] = 0x03;
    struct drive to =
        drive_make((struct format_request){.type = "mydos", .sectors = 2000, .system = from.fs});
    ck_assert_uint_eq(drive_sector(&to, 1)[0x34], 0xFF);
    struct drive back = drive_make((struct format_request){.type = "mydos", .system = to.fs});
    ck_assert_uint_eq(drive_sector(&back, 1)[0x34], 0x03);
    drive_eject(&back);
    drive_eject(&to);
    drive_eject(&from);
}

TEST(a_system_that_could_not_boot_the_new_disk_is_refused)
{
    struct drive from = system_disk();
    expect_refusal((struct format_request){.type = "mydos", .sectors = 2000, .system = from.fs},
                   "only MyDOS");
    expect_refusal((struct format_request){.type = "atari1", .system = from.fs}, "DOS 1");
    expect_refusal((struct format_request){.type = "atari2d", .system = from.fs}, "sectors of 128 bytes");
    drive_sector(&from, 1)[6] = 0xEA;
    expect_refusal((struct format_request){.type = "atari2", .system = from.fs}, "cannot be adapted");
    memset(drive_sector(&from, 1), 0, 128);
    expect_refusal((struct format_request){.type = "atari2", .system = from.fs}, "no boot code");
    drive_remove(&from, "DOS     SYS");
    expect_refusal((struct format_request){.type = "atari2", .system = from.fs}, "no DOS.SYS");
    drive_eject(&from);
}
