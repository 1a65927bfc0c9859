#include "fs/dos33/rig.h"

#include "container/apple/apple.h"
#include "fs/dos33/probe.h"

static void expect_refusal(struct buf *bytes, const char *path, const char *words)
{
    struct fs *fs = NULL;
    struct error error;
    ck_assert_int_lt(rig_open(bytes, path, NULL, &fs, &error), 0);
    ck_assert_msg(strstr(error.text, words), "%s", error.text);
}

TEST_EACH(the_order_is_found_whatever_the_name_says, 4)
{
    struct fs *fs = rig_format(&(struct format_request){.type = "dos33"}, _i % 2 ? "a.po" : "a.dsk");
    if (_i >= 2) {
        rig_put(fs, "FILE", TYPE_BINARY, 600);
        rig_point(rig_sector(fs, 17, 15) + 1, 0, 0);
    }
    struct buf bytes = rig_eject(fs);
    ck_assert_int_eq(rig_open(&bytes, _i % 2 ? "a.dsk" : "a.po", NULL, &fs, NULL), 0);
    ck_assert_str_eq(fs->disk->format, _i % 2 ? "po" : "do");
    rig_close(fs);
}

TEST(a_vtoc_that_lies_is_only_noted)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 600);
    memset(rig_sector(fs, 17, 0) + 3, 0xEE, 0x35);
    memset(rig_sector(fs, 17, 0) + 0x38 + 140, 0xFF, 60);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(rig_space(fs).stated_units, 492);
    rig_put(fs, "MORE", TYPE_TEXT, 100000);
    rig_expect(fs, 0, "odd-vtoc odd-vtoc odd-vtoc odd-vtoc");
    rig_close(fs);
}

TEST(a_moved_vtoc_is_found)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 600);
    rig_mark(fs, 21, 0, true);
    memcpy(rig_sector(fs, 21, 0), rig_sector(fs, 17, 0), 256);
    memset(rig_sector(fs, 17, 0), 0, 256);
    fs = rig_reopen(fs);
    rig_put(fs, "MORE", TYPE_TEXT, 100000);
    fs = rig_reopen(fs);
    ck_assert(rig_holds(fs, "FILE", 600) && rig_holds(fs, "MORE", 100000));
    rig_close(fs);
}

TEST_EACH(a_disk_with_no_vtoc_opens_for_rescue_by_its_type, 2)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 600);
    memset(rig_sector(fs, 17, 0), 0, 256);
    struct buf bytes = rig_eject(fs);
    if (_i == 0) {
        expect_refusal(&bytes, "disk", "ruined VTOC");
        return;
    }
    ck_assert_int_eq(rig_open(&bytes, "disk", "dos33", &fs, NULL), 0);
    ck_assert_ptr_nonnull(fs->write_hazard);
    ck_assert(rig_holds(fs, "FILE", 600));
    rig_close(fs);
}

TEST(thirteen_sectors_are_read_from_a_sixteen_sector_image)
{
    struct fs *fs = rig_format(&(struct format_request){.type = "dos32"}, "a.d13");
    rig_put(fs, "FILE", TYPE_BINARY, 6000);
    struct buf d13 = rig_eject(fs);
    struct buf bytes = {0};
    for (size_t offset = 0; offset < d13.size; offset += 3328) {
        memcpy(buf_extend(&bytes, 4096), d13.data + offset, 3328);
    }
    buf_free(&d13);
    ck_assert_int_eq(rig_open(&bytes, "a.dsk", NULL, &fs, NULL), 0);
    ck_assert_str_eq(fs->type->name, "dos32");
    ck_assert(rig_holds(fs, "FILE", 6000));
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST(a_title_card_over_a_program_is_not_to_be_written)
{
    struct fs *fs = rig_new();
    rig_forge(fs, 0, "\b\b\b\b\b\b\bBOOT THIS DISK", 0x7F, 0);
    fs = rig_reopen(fs);
    ck_assert_ptr_null(fs->write_hazard);
    for (unsigned sector = 0; sector < 100; sector++) {
        rig_sector(fs, 0, sector)[0] = 1;
    }
    fs = rig_reopen(fs);
    ck_assert_ptr_nonnull(fs->write_hazard);
    rig_close(fs);
}

static const struct {
    const char *path, *words;
    size_t size, offset;
    char bytes[56];
} strangers[] = {
    {"a.dsk", "ProDOS", 143360, 0x400, {[4] = '\xF4', [0x23] = 0x27, 0x0D}},
    {"a", "ProDOS", 143360, 0xB00, {[4] = '\xF4', [0x23] = 0x27, 0x0D}},
    {"a", "ProDOS", 819200, 0x400, {[4] = '\xF4', [0x23] = 0x27, 0x0D}},
    {"a", "ProDOS", 146432, 0x400, {[4] = '\xF4', [0x23] = 0x27, 0x0C}},
    {"a", "Pascal", 143360, 0xB00, {[2] = 6, [6] = 1, 'A'}},
    {"a", "Pascal", 409600, 0x400, {[2] = 10, [6] = 1, 'A'}},
    {"a", "RDOS", 143360, 0x1000, "\xD2\xC4\xCF\xD3\xA0\xB3\xAE\xB3"},
    {"a", "RDOS", 116480, 0xD00, "\xD2\xC4\xCF\xD3\xA0\xB2\xAE\xB1"},
    {"a.do", "no file system", 143360, 0x11000, {[1] = 3, 4, [0x34] = 35, 16, 0, 1}},
    {"a", "CP/M", 143360, 0x3000, "\0PIP     COM"},
    {"a.do", "boot disk with no file system", 143360, 0, "\x01\xA9"},
    {"a.do", "blank disk with no file system", 143360, 0, "\xE5"},
};

TEST_EACH(other_disks_are_refused_by_name, COUNT_OF(strangers))
{
    struct buf bytes = {0};
    memset(buf_extend(&bytes, strangers[_i].size), 0xE5, strangers[_i].size);
    size_t size = strangers[_i].bytes[0] == 0 ? sizeof strangers[_i].bytes : strlen(strangers[_i].bytes);
    memcpy(bytes.data + strangers[_i].offset, strangers[_i].bytes,
           strangers[_i].offset == 0x3000 ? 32 : size);
    expect_refusal(&bytes, strangers[_i].path, strangers[_i].words);
}

TEST(a_disk_that_is_also_prodos_opens_as_dos)
{
    struct fs *fs = rig_new();
    uint8_t *key_block = rig_sector(fs, 0, 11);
    key_block[4] = 0xF4;
    rig_point(key_block + 0x23, 0x27, 0x0D);
    fs = rig_reopen(fs);
    rig_expect(fs, 0, "second-system");
    rig_close(fs);
}

TEST_EACH(prodos_is_named_whatever_boots_it_and_whatever_its_order, 2)
{
    struct buf bytes = {0};
    memcpy(buf_extend(&bytes, 143360), "\x01\xA5\x27\xC9\x09", 5);
    uint8_t *key_block = bytes.data + (_i ? 0x400 : 0xB00);
    key_block[4] = 0xF4;
    rig_point(key_block + 0x23, 0x27, 0x0D);
    expect_refusal(&bytes, _i ? "a.dsk" : "a.po", "ProDOS");
}

/* Each of the three nibbles of the data prologue is changed in turn, with 16 sectors and with 13. */
TEST_EACH(a_disk_with_its_own_data_prologue_is_called_protected, 6)
{
    const struct format_request request = {.type = _i < 3 ? "dos33" : "dos32"};
    struct buf bytes = rig_eject(rig_format(&request, "a.nib"));
    for (size_t at = 0; at + 3 <= bytes.size; at++) {
        if (memcmp(bytes.data + at, "\xD5\xAA\xAD", 3) == 0) {
            bytes.data[at + (size_t)_i % 3] = 0xD4;
        }
    }
    expect_refusal(&bytes, "nameless", "copy-protected");
}

TEST(a_table_of_small_numbers_is_no_disk)
{
    uint64_t seed = 1;
    for (size_t period = 2; period < 100; period++) {
        struct buf bytes = {0};
        uint8_t *table = buf_extend(&bytes, 143360);
        for (size_t at = 0; at < bytes.size; at++) {
            table[at] = at < period ? (uint8_t)(test_random(&seed) % 8) : table[at - period];
        }
        struct image *image = NULL;
        struct disk *disk = NULL;
        ck_assert_int_eq(image_from_buffer("a.dsk", &bytes, 0, &image, NULL), 0);
        ck_assert_int_eq(disk_open(&apple_do_container, image, &disk, NULL), 0);
        ck_assert_uint_eq(dos33_probe(disk, NULL), 0);
        disk_close(disk);
        image_close(image);
    }
}
