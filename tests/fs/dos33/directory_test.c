#include "fs/dos33/rig.h"

#include <stdio.h>

static size_t fill_catalog(struct fs *fs)
{
    size_t promised = rig_space(fs).free_slots;
    for (size_t made = 0;; made++) {
        char name[32];
        snprintf(name, sizeof name, "F%zu", made);
        if (rig_store(fs, name, TYPE_TEXT, CONTENT, span_of_text("")) == -ENOSPC) {
            ck_assert_uint_eq(made, promised);
            return made;
        }
    }
}

TEST(the_catalog_fills_and_a_deleted_slot_is_used_again)
{
    struct fs *fs = rig_new();
    ck_assert_uint_eq(fill_catalog(fs), 105);
    rig_remove(fs, "F50");
    ck_assert_uint_eq(rig_slot(fs, 50)[0], 0xFF);
    ck_assert_uint_eq(rig_put(fs, "AGAIN", TYPE_BINARY, 700).position, 50);
    fs = rig_reopen(fs);
    ck_assert(rig_holds(fs, "AGAIN", 700));
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST(stale_entries_after_the_end_stay_dead)
{
    struct fs *fs = rig_new();
    rig_forge(fs, 1, "STALE", 20, 0);
    rig_forge(fs, 7, "STALER", 21, 0);
    fs = rig_reopen(fs);
    rig_expect(fs, 0, "stale-entries");
    for (size_t count = 1; count <= 8; count++) {
        rig_put(fs, &"ABCDEFGHI"[count], TYPE_TEXT, 1);
        fs = rig_reopen(fs);
        ck_assert_uint_eq(rig_count(fs), count);
    }
    rig_close(fs);
}

TEST(the_catalog_does_not_grow_into_a_file)
{
    struct fs *fs = rig_new();
    static const uint8_t zeros[256];
    rig_store(fs, "ZEROS", TYPE_S, CONTENT, (struct span){zeros, sizeof zeros});
    rig_point(rig_sector(fs, 17, 14) + 1, 18, 14);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(fill_catalog(fs), 12);
    ck_assert(all_bytes(rig_sector(fs, 18, 14), 256, 0));
    rig_close(fs);
}

static const uint8_t wild_pointers[][2] = {{0x7F, 0x7F}, {17, 0}, {17, 15}, {17, 1}, {17, 9}};

TEST_EACH(art_that_points_nowhere_or_at_the_catalog_owns_nothing, COUNT_OF(wild_pointers))
{
    struct fs *fs = rig_new();
    rig_put(fs, "KEEP", TYPE_BINARY, 700);
    rig_forge(fs, 1, "\b\b\b\b\b\bTITLE", wild_pointers[_i][0], wild_pointers[_i][1]);
    fs = rig_reopen(fs);
    ck_assert_uint_eq(rig_find(fs, "\b\b\b\b\b\bTITLE").units, 0);
    rig_expect(fs, REPAIR_CHAINS, "catalog-art");
    ck_assert_uint_eq(fill_catalog(fs), 103);
    rig_remove(fs, "\b\b\b\b\b\bTITLE");
    ck_assert(rig_holds(fs, "KEEP", 700));
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST(odd_and_repeated_names_are_listed_as_stored)
{
    static const uint8_t name[] = {0x08, 0x45, 0x80, 0xAF, 0x9B, 0x00};
    struct fs *fs = rig_new();
    rig_put(fs, "A", TYPE_TEXT | 0x80, 1);
    rig_put(fs, "a", TYPE_BINARY | TYPE_APPLESOFT, 300);
    rig_put(fs, "B", TYPE_TEXT, 1);
    rig_put(fs, "C", TYPE_TEXT, 1);
    memcpy(rig_slot(fs, 2) + 3, name, sizeof name);
    memcpy(rig_slot(fs, 3) + 3, name, sizeof name);
    fs = rig_reopen(fs);

    struct buf listing = {0};
    fs->backend->catalog(fs, &listing);
    ck_assert_str_eq(buf_text(&listing),
                     "DISK VOLUME 254\n\n*T 002 A\n B 003 a\n T 002 HE^@/^[.\n T 002 HE^@/^[.\n");
    rig_expect(fs, 0, "duplicate-name");
    buf_free(&listing);
    rig_close(fs);
}

TEST_EACH(a_catalog_of_junk_is_walked_in_bounds, 8)
{
    struct fs *fs = rig_new();
    uint64_t seed = (uint64_t)_i + 1;
    for (unsigned sector = 16; sector < 560; sector++) {
        uint8_t *bytes = rig_sector(fs, 0, sector);
        for (size_t i = 0; i < 256 && sector != 17 * 16; i++) {
            bytes[i] = (uint8_t)(1 + test_random(&seed) % (_i % 2 ? 15 : 20));
        }
    }
    fs = rig_reopen(fs);
    ck_assert_uint_gt(rig_count(fs), 0);
    struct report report = {0};
    ck_assert_int_eq(fs_check(fs, 0, &report, NULL), 0);
    ck_assert_uint_gt(report_count(&report, VERDICT_FAULT), 0);
    report_free(&report);
    rig_close(fs);
}
