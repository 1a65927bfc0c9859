#include "fs/dos33/rig.h"

/* Opens the disk afresh, and asserts words of its hazard, or with NULL that it has none. */
static struct fs *expect_hazard(struct fs *fs, const char *words)
{
    fs = rig_reopen(fs);
    const char *hazard = fs->write_hazard ? fs->write_hazard : "none";
    ck_assert_msg(words ? strstr(hazard, words) != NULL : !fs->write_hazard, "%s", hazard);
    return fs;
}

static struct fs *disk_with_a_file(void)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 600);
    return fs;
}

TEST(a_sound_vtoc_that_leads_to_junk_is_not_to_be_written)
{
    struct fs *fs = rig_new();
    uint64_t seed = 1;
    for (size_t i = 0; i < 256; i++) {
        rig_sector(fs, 17, 15)[i] = (uint8_t)test_random(&seed);
    }
    rig_close(expect_hazard(fs, "proves to be a catalog"));
}

TEST(a_short_catalog_may_be_bare_or_have_only_broken_files)
{
    struct fs *fs = rig_new();
    rig_point(rig_sector(fs, 17, 13) + 1, 0, 0);
    fs = expect_hazard(fs, NULL);
    rig_forge(fs, 0, "LOST", 99, 0);
    rig_close(expect_hazard(fs, NULL));
}

TEST(a_wiped_bitmap_can_be_mended_but_a_few_wrong_bits_are_no_hazard)
{
    struct fs *fs = disk_with_a_file();
    rig_mark(fs, 17, 0, false);
    rig_mark(fs, 18, 15, false);
    fs = expect_hazard(fs, NULL);
    memset(rig_sector(fs, 17, 0) + 0x38, 0xFF, 140);
    fs = expect_hazard(fs, "bitmap");
    ck_assert(fs->hazard_mendable);
    rig_expect(fs, REPAIR_SAFE, "+marked-free +marked-free");
    fs = expect_hazard(fs, NULL);

    memset(rig_sector(fs, 17, 0) + 0x38, 0xFF, 140);
    rig_forge(fs, 1, "LOST", 99, 0);
    fs = expect_hazard(fs, "bitmap");
    ck_assert(!fs->hazard_mendable);
    rig_close(fs);
}

TEST(a_vtoc_with_no_right_field_needs_a_right_bitmap)
{
    struct fs *fs = disk_with_a_file();
    memset(rig_sector(fs, 17, 0) + 3, 0xEE, 0x35);
    fs = expect_hazard(fs, NULL);
    rig_mark(fs, 18, 14, false);
    fs = expect_hazard(fs, "bitmap");
    rig_remove(fs, "FILE");
    rig_close(expect_hazard(fs, "bitmap"));
}

TEST_EACH(a_moved_vtoc_must_know_all_the_files, 2)
{
    struct fs *fs = disk_with_a_file();
    memcpy(rig_sector(fs, 2, 0), rig_sector(fs, 17, 0), 256);
    if (_i) {
        rig_put(fs, "LATER", TYPE_BINARY, 600);
    }
    memset(rig_sector(fs, 17, 0), 0, 256);
    rig_close(expect_hazard(fs, _i ? "old copy" : NULL));
}

TEST_EACH(data_in_free_sectors_needs_a_file_to_explain_it, 2)
{
    struct fs *fs = _i ? disk_with_a_file() : rig_new();
    if (_i) {
        rig_remove(fs, "FILE");
    }
    for (unsigned sector = 0; sector < 100; sector++) {
        rig_sector(fs, 0, sector)[0] = 1;
    }
    rig_close(expect_hazard(fs, _i ? NULL : "never used"));
}

TEST(prodos_must_keep_clear_of_the_vtoc)
{
    struct fs *fs = disk_with_a_file();
    uint8_t *key_block = rig_sector(fs, 0, 11);
    key_block[4] = 0xF4;
    rig_point(key_block + 0x23, 0x27, 0x0D);
    put_le16(key_block + 0x27, 6);
    put_le16(key_block + 0x29, 280);
    memset(rig_sector(fs, 0, 3), 0xFF, 35);
    fs = expect_hazard(fs, "another file system");
    rig_sector(fs, 0, 3)[17] = 0x7F;
    rig_close(expect_hazard(fs, NULL));
}

TEST(pascal_must_keep_clear_of_the_vtoc)
{
    struct fs *fs = disk_with_a_file();
    static const uint8_t header[] = {[2] = 6, [6] = 1, 'A', [14] = 0x18, 1, 1, [26] = 6, 0, 136};
    memcpy(rig_sector(fs, 0, 11), header, sizeof header);
    fs = expect_hazard(fs, "another file system");
    rig_sector(fs, 0, 11)[28] = 137;
    rig_close(expect_hazard(fs, NULL));
}

TEST(dos_must_keep_clear_of_a_cpm_directory)
{
    struct fs *fs = disk_with_a_file();
    memcpy(memset(rig_sector(fs, 3, 0), 0xE5, 256), "\0PIP     COM\0\0\0\1", 16);
    fs = expect_hazard(fs, "CP/M");
    rig_mark(fs, 3, 0, true);
    rig_close(expect_hazard(fs, NULL));
}

TEST(where_nothing_shows_the_order_only_the_extension_can)
{
    struct fs *fs = rig_new();
    rig_put(fs, "TEXT", TYPE_TEXT, 600);
    rig_point(rig_sector(fs, 17, 15) + 1, 0, 0);
    struct buf bytes = rig_eject(expect_hazard(fs, "order"));
    ck_assert_int_eq(rig_open(&bytes, "a.do", NULL, &fs, NULL), 0);
    ck_assert_ptr_null(fs->write_hazard);
    rig_close(fs);
}

TEST(a_disk_at_the_start_of_a_large_image_is_read_and_one_inside_prodos_is_not)
{
    struct fs *fs = rig_format(&(struct format_request){.type = "dos33"}, "a.2mg");
    struct buf bytes = rig_eject(fs);
    buf_extend(&bytes, 819200 - 143360);
    put_le32(bytes.data + 0x1C, 819200);
    ck_assert_int_eq(rig_open(&bytes, "a.2mg", NULL, &fs, NULL), 0);
    fs = expect_hazard(fs, "larger");
    rig_sector(fs, 0, 11)[4] = 0xF4;
    rig_point(rig_sector(fs, 0, 11) + 0x23, 0x27, 0x0D);
    bytes = rig_eject(fs);
    ck_assert_int_eq(rig_open(&bytes, "a.2mg", NULL, &fs, NULL), -ENOTSUP);
}

TEST_EACH(a_token_file_does_not_explain_a_disk_full_of_data, 2)
{
    struct fs *fs = disk_with_a_file();
    rig_put(fs, "LARGE", TYPE_TEXT, 100000);
    rig_remove(fs, "LARGE");
    rig_forge(fs, 2, "[TITLE]", 0x7F, 0);
    rig_sector(fs, 0, 0)[0] = 1;
    if (_i) {
        rig_slot(fs, 1)[0x21] = 2; /* its list is now that of some other file */
    }
    rig_close(expect_hazard(fs, _i ? "title card" : NULL));
}
