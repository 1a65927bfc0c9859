#include "fs/dos33/rig.h"

static const struct {
    struct format_request request;
    const char *path;
    unsigned free_sectors, slots;
} formats[] = {
    {{.type = "dos33"}, "a.dsk", 496, 105},
    {{.type = "dos33", .tracks = 40}, "a.woz", 576, 105},
    {{.type = "dos33", .sectors = 800}, "a.2mg", 736, 105},
    {{.type = "dos32"}, "a.d13", 403, 84},
    {{.type = "dos32"}, "a.nib", 403, 84},
};

TEST_EACH(a_new_disk_has_the_room_that_init_gives, COUNT_OF(formats))
{
    struct fs *fs = rig_format(&formats[_i].request, formats[_i].path);
    ck_assert_str_eq(fs->type->name, formats[_i].request.type);
    ck_assert_uint_eq(rig_space(fs).free_units, formats[_i].free_sectors);
    ck_assert_uint_eq(rig_space(fs).free_slots, formats[_i].slots);
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST(the_label_is_the_volume_number_in_the_vtoc_and_the_address_fields)
{
    struct fs *fs = rig_format(&(struct format_request){.type = "dos32", .label = "7"}, "a.woz");
    ck_assert_uint_eq(fs->disk->geometry.volume, 7);
    ck_assert_mem_eq(rig_sector(fs, 17, 0), "\x02\x11\x0C\x02\0\0\x07", 7);
    ck_assert_mem_eq(rig_sector(fs, 17, 0) + 0x38 + 8, "\0\0\0\0\xFF\xF8\0\0", 8);

    const struct disk_attribute *volume = fs->backend->disk_attributes;
    struct buf value = {0};
    ck_assert_int_eq(volume->set(fs, "255", NULL), -EINVAL);
    ck_assert_int_eq(volume->set(fs, "012", NULL), 0);
    ck_assert(volume->get(fs, &value));
    ck_assert_str_eq(buf_text(&value), "12");
    buf_free(&value);
    rig_close(fs);
}

static void expect_refusal(const struct format_request *request)
{
    struct buf bytes = {0};
    ck_assert_int_eq(fs_format(request, "a.2mg", &bytes, NULL), -EINVAL);
    buf_free(&bytes);
}

TEST(what_dos_cannot_do_is_refused)
{
    expect_refusal(&(struct format_request){.type = "dos33", .tracks = 34});
    expect_refusal(&(struct format_request){.type = "dos33", .tracks = 51});
    expect_refusal(&(struct format_request){.type = "dos33", .sectors = 561});
    expect_refusal(&(struct format_request){.type = "dos33", .sides = 2});
    expect_refusal(&(struct format_request){.type = "dos33", .density = DENSITY_DOUBLE});
    expect_refusal(&(struct format_request){.type = "dos33", .label = "GAMES"});
}

/* Has bytes where a DOS would be, with the greeting and the loader's parameter block in their places. */
static struct fs *system_disk_of(const char *type, unsigned greeting_sector, unsigned greeting_offset)
{
    const char *path = strcmp(type, "dos33") == 0 ? "system.po" : "system.d13";
    struct fs *fs = rig_format(&(struct format_request){.type = type}, path);
    for (unsigned sector = 0; sector < 3 * fs->disk->geometry.track_sectors; sector++) {
        rig_sector(fs, 0, sector)[0] = (uint8_t)(sector + 1);
    }
    struct stored_name greeting = rig_name("HELLO");
    memcpy(rig_sector(fs, 1, greeting_sector) + greeting_offset, greeting.bytes, 30);
    static const uint8_t block[] = {1, 0x60, 1, 254, 0, 1, 0xFB};
    memcpy(rig_sector(fs, 0, 1) + 0xE8, block, sizeof block);
    return rig_reopen(fs);
}

static struct fs *system_disk(void)
{
    return system_disk_of("dos33", 9, 0x75);
}

TEST(the_system_is_copied_and_files_never_overwrite_it)
{
    struct fs *system = system_disk();
    struct fs *fs = rig_format(&(struct format_request){.type = "dos33", .system = system}, "a.dsk");
    rig_put(fs, "ALL", TYPE_TEXT, (size_t)491 * 256);
    ck_assert_uint_eq(rig_space(fs).free_units, 0);
    for (unsigned sector = 0; sector < 48; sector++) {
        ck_assert_mem_eq(rig_sector(fs, 0, sector), rig_sector(system, 0, sector), 256);
    }
    rig_close(fs);
    rig_close(system);
}

TEST(the_system_takes_a_new_greeting_and_boots_from_a_new_volume)
{
    struct fs *system = system_disk();
    struct format_request request = {.type = "dos33", .label = "9", .system = system, .greeting = "go"};
    struct fs *fs = rig_format(&request, "a.nib");
    struct stored_name greeting = rig_name("GO");
    ck_assert_mem_eq(rig_sector(fs, 1, 9) + 0x75, greeting.bytes, 30);
    ck_assert_uint_eq(rig_sector(fs, 0, 1)[0xEB], 0);
    rig_close(fs);
    rig_close(system);
}

TEST(a_system_that_would_not_boot_is_refused)
{
    struct fs *system = system_disk();
    struct fs *data = rig_new();
    expect_refusal(&(struct format_request){.type = "dos33", .system = data});
    expect_refusal(&(struct format_request){.type = "dos32", .system = system});
    expect_refusal(&(struct format_request){.type = "dos33", .system = system, .greeting = "A,B"});
    rig_close(data);
    rig_close(system);
}

/* DOS 3.3; then 3.2 and 3.1, each after INIT and on a master. */
static const struct {
    const char *type;
    unsigned sector, name, keyword;
} systems[] = {
    {"dos33", 9, 0x75, 0x66}, {"dos32", 10, 0x75, 0x66}, {"dos32", 12, 0x75, 0x66},
    {"dos32", 9, 0xB8, 0xA9}, {"dos32", 11, 0xB8, 0xA9},
};

TEST_EACH(the_greeting_is_run_from_any_volume, 2 * COUNT_OF(systems))
{
    size_t kind = (size_t)_i / 2;
    bool labelled = _i % 2;
    struct fs *system = system_disk_of(systems[kind].type, systems[kind].sector, systems[kind].name);
    rig_sector(system, 0, 1)[0xEB] = labelled ? 254 : 17;
    rig_sector(system, 1, systems[kind].sector)[systems[kind].keyword] = labelled ? 254 : 17;
    struct format_request request = {
        .type = systems[kind].type, .label = labelled ? "17" : NULL, .system = system, .greeting = "GO"};
    struct fs *fs = rig_format(&request, "a.woz");
    const uint8_t *sector = rig_sector(fs, 1, systems[kind].sector);
    struct stored_name greeting = rig_name("GO");
    ck_assert_mem_eq(sector + systems[kind].name, greeting.bytes, 30);
    ck_assert_uint_eq(sector[systems[kind].keyword], 0);
    ck_assert_uint_eq(rig_sector(fs, 0, 1)[0xEB], 0);
    rig_close(fs);
    rig_close(system);
}

TEST(a_rearranged_dos_keeps_its_volume)
{
    struct fs *system = system_disk_of("dos33", 3, 0x20);
    expect_refusal(&(struct format_request){.type = "dos33", .label = "17", .system = system});
    rig_close(rig_format(&(struct format_request){.type = "dos33", .system = system}, "a.dsk"));
    rig_close(system);
}

TEST_EACH(the_catalog_shows_the_volume_of_the_address_fields_if_the_image_has_it, 3)
{
    static const char *const paths[] = {"a.woz", "a.2mg", "a.dsk"};
    struct fs *fs = rig_format(&(struct format_request){.type = "dos33", .label = "7"}, paths[_i]);
    rig_sector(fs, 17, 0)[6] = 1;
    struct buf catalog = {0};
    fs->backend->catalog(fs, &catalog);
    ck_assert_str_eq(buf_text(&catalog), _i < 2 ? "DISK VOLUME 007\n\n" : "DISK VOLUME 001\n\n");
    buf_free(&catalog);
    rig_close(fs);
}

TEST_EACH(a_boot_sector_in_the_order_of_the_rom_goes_onto_nibbles_in_that_of_dos, 3)
{
    static const char *const paths[] = {"a.woz", "a.nib", "a.d13"};
    struct fs *system = system_disk_of("dos32", 10, 0x75);
    uint8_t *rom = rig_sector(system, 0, 0);
    for (unsigned i = 0; i < 256; i++) {
        rom[i] = (uint8_t)i;
    }
    memcpy(rom, (const uint8_t[]){0x99, 0xB9, 0x00, 0x08, 0x0A, 0x0A, 0x0A, 0x99}, 8);
    rom[255] = 9;
    struct fs *fs = rig_format(&(struct format_request){.type = "dos32", .system = system}, paths[_i]);
    const uint8_t *boot = rig_sector(fs, 0, 0);
    for (unsigned n = 0; n < 255; n++) {
        ck_assert_uint_eq(boot[n], rom[_i < 2 ? 51 * (n % 5) + 50 - n / 5 : n]);
    }
    ck_assert_uint_eq(boot[255], _i < 2 ? 0x48 : 9);

    /* One that is in DOS's order stays so. */
    struct fs *copy = rig_format(&(struct format_request){.type = "dos32", .system = fs}, paths[_i]);
    ck_assert_mem_eq(rig_sector(copy, 0, 0), boot, 256);
    rig_close(copy);
    rig_close(fs);
    rig_close(system);
}
