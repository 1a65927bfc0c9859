#include "fs/dos33/rig.h"

enum {
    ALL_REPAIRS = REPAIR_SAFE | REPAIR_LEAKS | REPAIR_CHAINS
};

TEST(a_wrong_count_and_list_offset_are_recomputed)
{
    struct fs *fs = rig_new();
    rig_put(fs, "LONG", TYPE_BINARY, 40000);
    const uint8_t *link = rig_sector(fs, 18, 15) + 1;
    put_le16(rig_sector(fs, link[0], link[1]) + 5, 0);
    rig_slot(fs, 0)[0x22] = 0x80;
    fs = rig_reopen(fs);
    ck_assert(rig_holds(fs, "LONG", 40000));
    rig_expect(fs, 0, "!wrong-count !wrong-list-offset");
    rig_expect(fs, REPAIR_SAFE, "+wrong-count +wrong-list-offset");
    rig_expect(fs, REPAIR_SAFE, "");
    rig_close(fs);
}

TEST(leaks_are_freed_only_on_request)
{
    struct fs *fs = rig_new();
    rig_mark(fs, 30, 3, true);
    rig_expect(fs, REPAIR_SAFE | REPAIR_CHAINS, "leaked");
    rig_expect(fs, REPAIR_LEAKS, "+leaked");
    ck_assert_uint_eq(rig_space(fs).free_units, 496);
    rig_close(fs);
}

static const struct {
    size_t offset;
    unsigned track, sector;
    const char *repaired;
    size_t kept;
} breaks[] = {
    {0x01, 18, 15, "+broken-chain", 1024},
    {0x01, 35, 0, "+broken-chain", 1024},
    {0x01, 17, 15, "+broken-chain", 1024},
    {0x12, 18, 16, "+broken-chain +leaked", 768},
};

TEST_EACH(a_broken_chain_is_salvaged_and_cut_only_on_request, COUNT_OF(breaks))
{
    struct fs *fs = rig_new();
    rig_put(fs, "BROKEN", TYPE_TEXT, 1024);
    rig_put(fs, "SOUND", TYPE_TEXT, 1024);
    rig_point(rig_sector(fs, 18, 15) + breaks[_i].offset, breaks[_i].track, breaks[_i].sector);
    fs = rig_reopen(fs);
    ck_assert(rig_holds(fs, "BROKEN", breaks[_i].kept));
    rig_expect(fs, REPAIR_SAFE, breaks[_i].kept == 1024 ? "!broken-chain" : "!broken-chain leaked");
    rig_expect(fs, ALL_REPAIRS, breaks[_i].repaired);
    ck_assert(!rig_find(fs, "BROKEN").damaged);
    ck_assert(rig_holds(fs, "BROKEN", breaks[_i].kept) && rig_holds(fs, "SOUND", 1024));
    rig_close(fs);
}

TEST(junk_after_the_last_pair_is_cut_off)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 1000);
    uint8_t *junk = memset(rig_sector(fs, 18, 15) + 0x80, 0xC1, 0x80);
    rig_point(junk, 1, 1);
    fs = rig_reopen(fs);
    rig_expect(fs, ALL_REPAIRS, "+broken-chain");
    ck_assert(rig_holds(fs, "FILE", 1000));
    ck_assert_uint_eq(rig_find(fs, "FILE").units, 5);
    rig_close(fs);
}

TEST(an_entry_that_leads_nowhere_is_dropped)
{
    struct fs *fs = rig_new();
    rig_forge(fs, 0, "LOST", 99, 0);
    fs = rig_reopen(fs);
    rig_expect(fs, ALL_REPAIRS, "+broken-chain");
    ck_assert_uint_eq(rig_count(fs), 0);
    rig_close(fs);
}

TEST(a_looping_catalog_lists_each_file_once)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_TEXT, 1);
    rig_point(rig_sector(fs, 17, 1) + 1, 17, 15);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(rig_count(fs), 1);
    rig_expect(fs, REPAIR_SAFE, "!broken-catalog");
    rig_expect(fs, REPAIR_CHAINS, "+broken-catalog");
    rig_close(fs);
}

TEST(a_sector_named_twice_is_parted_by_storing_the_file)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_TEXT, 256);
    rig_point(rig_sector(fs, 18, 15) + 0x0E, 18, 14);
    rig_slot(fs, 0)[0x21] = 3;
    fs = rig_reopen(fs);
    rig_expect(fs, 0, "!repeated-sector");
    rig_put(fs, "FILE", TYPE_TEXT, 512);
    ck_assert(rig_holds(fs, "FILE", 512));
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST(a_truncated_image_loses_only_the_files_that_were_cut)
{
    struct fs *fs = rig_new();
    rig_put(fs, "SOUND", TYPE_TEXT, 1000);
    rig_put(fs, "CUT", TYPE_TEXT, 9000);
    struct buf bytes = rig_eject(fs);
    buf_resize(&bytes, (size_t)20 * 4096);
    ck_assert_int_eq(rig_open(&bytes, "cut", NULL, &fs, NULL), 0);
    ck_assert(rig_find(fs, "CUT").damaged);
    ck_assert(rig_holds(fs, "CUT", (size_t)15 * 256));
    rig_put(fs, "NEW", TYPE_TEXT, 9000);
    fs = rig_reopen(fs);
    ck_assert(rig_holds(fs, "SOUND", 1000) && rig_holds(fs, "NEW", 9000));
    rig_close(fs);
}

TEST(a_hole_in_a_program_is_noted)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 1000);
    rig_point(rig_sector(fs, 18, 15) + 0x0E, 0, 0);
    fs = rig_reopen(fs);
    rig_expect(fs, 0, "!wrong-count hole leaked");
    rig_close(fs);
}

TEST(entries_that_share_one_huge_sparse_file_do_not_make_gigabytes)
{
    struct fs *fs = rig_new();
    struct buf text = {0};
    buf_resize(&text, 10000000);
    buf_add_byte(&text, 0xC1);
    ck_assert_int_eq(rig_store(fs, "HUGE", TYPE_TEXT, CONTENT, buf_span(&text)), 0);
    rig_put(fs, "SOUND", TYPE_TEXT, 40000);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(rig_find(fs, "HUGE").size, text.size);
    for (unsigned slot = 2; slot < 105; slot++) {
        rig_forge(fs, slot, "COPY", 18, 15);
    }
    fs = rig_reopen(fs);
    ck_assert(rig_find(fs, "COPY").damaged);
    ck_assert(rig_holds(fs, "SOUND", 40000));
    buf_free(&text);
    rig_close(fs);
}
