#include "fs/dos33/rig.h"

static const size_t sizes[] = {0, 1, 251, 252, 253, 254, 255, 256, 257, 31228, 31229, 31232, 31233, 65535};

TEST_EACH(sizes_at_each_boundary_survive, COUNT_OF(sizes))
{
    static const uint8_t types[] = {TYPE_TEXT, TYPE_APPLESOFT, TYPE_BINARY};
    struct fs *fs = rig_new();
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        rig_put(fs, "FILE", types[i], sizes[_i]);
        fs = rig_reopen(fs);
        ck_assert(rig_holds(fs, "FILE", sizes[_i]));
        rig_expect(fs, 0, "");
    }
    rig_remove(fs, "FILE");
    ck_assert_uint_eq(rig_space(fs).free_units, 496);
    rig_close(fs);
}

TEST(files_are_placed_as_dos_places_them)
{
    struct fs *fs = rig_new();
    rig_put(fs, "HELLO", TYPE_BINARY, 10);
    ck_assert_mem_eq(rig_slot(fs, 0), "\x12\x0F\x04\xC8", 4);
    ck_assert_mem_eq(rig_sector(fs, 18, 15) + 0x0C, "\x12\x0E\0\0", 4);
    ck_assert_mem_eq(rig_sector(fs, 18, 14), "\x03\x08\x0A\x00", 4);

    rig_put(fs, "LONG", TYPE_TEXT, (size_t)253 * 256);
    ck_assert_mem_eq(rig_slot(fs, 1), "\x13\x0F", 2);
    ck_assert_mem_eq(rig_sector(fs, 17, 0) + 0x30, "\x22\x01", 2);
    rig_put(fs, "NEXT", TYPE_TEXT, 1);
    ck_assert_mem_eq(rig_slot(fs, 2), "\x10\x0F", 2);
    ck_assert_mem_eq(rig_sector(fs, 17, 0) + 0x30, "\x10\xFF", 2);
    rig_close(fs);
}

TEST(each_list_says_where_in_the_file_it_starts)
{
    struct fs *fs = rig_new();
    rig_put(fs, "LONG", TYPE_TEXT, 65000);
    const uint8_t *pointer = rig_slot(fs, 0);
    for (unsigned offset = 0; offset <= 244; offset += 122) {
        const uint8_t *list = rig_sector(fs, pointer[0], pointer[1]);
        ck_assert_uint_eq(get_le16(list + 5), offset);
        pointer = list + 1;
    }
    ck_assert_uint_eq(pointer[0], 0);
    rig_close(fs);
}

TEST(sparse_text_keeps_its_holes_and_its_empty_lists)
{
    struct fs *fs = rig_new();
    struct buf text = {0};
    buf_resize(&text, 500000);
    text.data[300] = text.data[499999] = 0xC1;
    ck_assert_int_eq(rig_store(fs, "RECORDS", TYPE_TEXT, CONTENT, buf_span(&text)), 0);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(rig_find(fs, "RECORDS").units, 17 + 2);
    struct buf back = rig_read(fs, "RECORDS", CONTENT);
    ck_assert(span_equal(buf_span(&back), buf_span(&text)));
    rig_expect(fs, 0, "");
    buf_free(&text);
    buf_free(&back);
    rig_close(fs);
}

TEST(text_runs_past_a_zero_and_shorter_text_leaves_nothing_stale)
{
    struct fs *fs = rig_new();
    rig_store(fs, "NOTE", TYPE_TEXT, CONTENT, (struct span){(const uint8_t *)"\xC1\x8D\0\xC2", 4});
    ck_assert_uint_eq(rig_find(fs, "NOTE").size, 4);
    ck_assert_uint_eq(rig_put(fs, "NOTE", TYPE_TEXT, 1).size, 1);
    rig_close(fs);
}

TEST(types_without_a_length_are_whole_sectors_and_never_sparse)
{
    struct fs *fs = rig_new();
    static const uint8_t zeros[600];
    rig_store(fs, "OBJECT", TYPE_RELOCATABLE, CONTENT, (struct span){zeros, sizeof zeros});
    ck_assert_uint_eq(rig_find(fs, "OBJECT").size, 768);
    ck_assert_uint_eq(rig_find(fs, "OBJECT").units, 4);
    rig_close(fs);
}

TEST(a_length_past_16_bits_is_too_big)
{
    struct fs *fs = rig_new();
    struct buf bytes = {0};
    test_fill(&bytes, 65536, 1);
    ck_assert_int_eq(rig_store(fs, "BIG", TYPE_BINARY, CONTENT, buf_span(&bytes)), -EFBIG);
    ck_assert_int_eq(rig_store(fs, "BIG", TYPE_INTEGER, CONTENT, buf_span(&bytes)), -EFBIG);
    buf_free(&bytes);
    rig_close(fs);
}

TEST(data_past_the_stated_length_stays_while_the_size_does)
{
    struct fs *fs = rig_new();
    struct buf raw = {0};
    buf_add(&raw, "\x03\x08\x10\x00", 4);
    test_fill(&raw, 1020, 1);
    rig_store(fs, "LOADER", TYPE_BINARY, RAW, buf_span(&raw));
    ck_assert_uint_eq(rig_find(fs, "LOADER").size, 16);

    struct entry entry = rig_put(fs, "LOADER", TYPE_BINARY, 16);
    struct attrs attrs = dos33_attrs_make(0x80 | TYPE_BINARY, 0x4000);
    struct stored_name name = rig_name("MOVED");
    ck_assert_int_eq(fs_set_attrs(fs, &entry, &attrs, NULL), 0);
    ck_assert_int_eq(fs_rename(fs, &entry, ROOT_ID, &name, NULL, NULL), 0);
    struct buf back = rig_read(fs, "MOVED", RAW);
    ck_assert_uint_eq(back.size, 1024);
    ck_assert_mem_eq(back.data, "\x00\x40\x10\x00", 4);
    ck_assert_mem_eq(back.data + 20, raw.data + 20, 1004);

    ck_assert_uint_eq(rig_put(fs, "MOVED", TYPE_BINARY, 17).units, 2);
    rig_expect(fs, 0, "");
    buf_free(&raw);
    buf_free(&back);
    rig_close(fs);
}

TEST(a_length_past_the_last_sector_is_clamped)
{
    struct fs *fs = rig_new();
    rig_put(fs, "SHORT", TYPE_BINARY, 252);
    put_le16(rig_sector(fs, 18, 14) + 2, 5000);
    fs = rig_reopen(fs);
    ck_assert(rig_holds(fs, "SHORT", 252));
    rig_expect(fs, 0, "short-file");
    rig_close(fs);
}

TEST(storing_the_same_bytes_changes_nothing)
{
    struct buf images[2];
    for (size_t rewrite = 0; rewrite < 2; rewrite++) {
        struct fs *fs = rig_new();
        rig_put(fs, "FILE", TYPE_BINARY, 600);
        rig_sector(fs, 18, 15)[3] = rig_sector(fs, 18, 15)[0xFF] = rig_sector(fs, 18, 12)[0xFF] = 7;
        if (rewrite) {
            rig_put(fs, "FILE", TYPE_BINARY, 600);
        }
        images[rewrite] = rig_eject(fs);
    }
    ck_assert(span_equal(buf_span(&images[0]), buf_span(&images[1])));
    buf_free(&images[0]);
    buf_free(&images[1]);
}

TEST(the_last_sector_is_used_even_on_the_catalog_track)
{
    struct fs *fs = rig_new();
    rig_point(rig_sector(fs, 17, 12) + 1, 0, 0);
    rig_mark(fs, 17, 3, false);
    rig_mark(fs, 0, 3, false);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(rig_space(fs).stated_units, 498);
    ck_assert_uint_eq(rig_space(fs).free_units, 497);
    rig_put(fs, "ALL", TYPE_TEXT, (size_t)492 * 256);
    ck_assert_uint_eq(rig_space(fs).free_units, 0);
    ck_assert(rig_holds(fs, "ALL", (size_t)492 * 256));
    ck_assert_int_eq(rig_store(fs, "MORE", TYPE_TEXT, CONTENT, span_of_text("")), -ENOSPC);
    rig_close(fs);
}

TEST(a_bitmap_that_lies_gives_away_nothing)
{
    struct fs *fs = rig_new();
    rig_put(fs, "KEEP", TYPE_BINARY, 2000);
    memset(rig_sector(fs, 17, 0) + 0x38 + 12, 0xFF, 256 - 0x38 - 12);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(rig_space(fs).free_units, 487);
    rig_put(fs, "ALL", TYPE_TEXT, (size_t)483 * 256);
    fs = rig_reopen(fs);
    ck_assert(rig_holds(fs, "KEEP", 2000));
    rig_expect(fs, REPAIR_SAFE, "+marked-free +marked-free");
    rig_close(fs);
}

TEST(overwriting_a_cross_linked_file_leaves_the_other_alone)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FIRST", TYPE_TEXT, 1000);
    rig_forge(fs, 1, "SECOND", 18, 15);
    fs = rig_reopen(fs);
    rig_put(fs, "SECOND", TYPE_TEXT, 1000);
    ck_assert(rig_holds(fs, "FIRST", 1000) && rig_holds(fs, "SECOND", 1000));
    rig_expect(fs, 0, "");
    rig_close(fs);
}
