/* Storing, renaming, deleting and undeleting files. */
#include "fs/trsdos/tandy.h"

#include <stdio.h>

static size_t granules(size_t count)
{
    return count * TANDY_GRANULE;
}

TEST_EACH(sizes_around_sectors_and_granules_survive, TANDY_TYPES)
{
    struct tandy drive = tandy_make(tandy_types[_i]);
    size_t granule = (size_t)drive.fs->unit_sectors * 256;
    const size_t sizes[] = {0,       1,           255,          256,          257, granule - 1,
                            granule, granule + 1, 31 * granule, 33 * granule, 300, 0};
    uint32_t room = tandy_space(&drive).free_units;

    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        ck_assert_int_eq(tandy_put(&drive, "FILE/DAT", sizes[i]), 0);
        ck_assert(tandy_is_sound(&drive));
        ck_assert(tandy_holds(&drive, "FILE/DAT", sizes[i]));
        ck_assert_uint_eq(tandy_space(&drive).stated_units, room - pieces(sizes[i], granule));
    }
    tandy_close(&drive);
}

TEST(a_new_entry_is_as_the_dos_writes_it)
{
    struct tandy drive = tandy_make("trsdos23");

    ck_assert_int_eq(tandy_put(&drive, "BASIC/CMD", 1300), 0);
    ck_assert_mem_eq(tandy_slot(&drive, 0x40),
                     "\x10\0\0\x14\0BASIC   CMD\x96\x42\x96\x42\6\0\0\x21\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF",
                     32);
    ck_assert_uint_eq(tandy_directory(&drive, 1)[0x40], 0xF0);
    ck_assert_mem_eq(tandy_directory(&drive, 0), "\xFF\xFD\xFC", 3);
    tandy_close(&drive);
}

TEST(trsdos13_counts_whole_sectors_and_plain_granules)
{
    struct tandy drive = tandy_make("trsdos13");

    ck_assert_int_eq(tandy_put(&drive, "BASIC/CMD", 1300), 0);
    ck_assert_mem_eq(tandy_slot(&drive, 0), "\x10\0\0\x14\0BASIC   CMD\xEF\x5C\xEF\x5C\5\0\0\x22\xFF\xFF",
                     26);
    ck_assert_uint_eq(tandy_directory(&drive, 1)[0], 0xF0);
    tandy_close(&drive);
}

TEST(a_fifth_and_a_ninth_extent_take_a_slot_and_give_it_back)
{
    static const unsigned steps[][2] = {{4, 1}, {5, 2}, {8, 2}, {9, 3}, {8, 2},
                                        {5, 2}, {4, 1}, {9, 3}, {0, 1}};
    struct tandy drive = tandy_make("newdos");

    tandy_fragment(&drive, 10);
    struct space before = tandy_space(&drive);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        ck_assert_int_eq(tandy_put(&drive, "A", granules(steps[i][0])), 0);
        ck_assert(tandy_is_sound(&drive));
        ck_assert(tandy_holds(&drive, "A", granules(steps[i][0])));
        ck_assert(tandy_holds(&drive, "K0", 1) && tandy_holds(&drive, "K1", 1) &&
                  tandy_holds(&drive, "K9", 1));
        ck_assert_uint_eq(tandy_space(&drive).free_slots, before.free_slots - steps[i][1]);
        ck_assert_uint_eq(tandy_space(&drive).free_units, before.free_units - steps[i][0]);
    }
    tandy_close(&drive);
}

TEST_EACH(a_disk_fills_to_its_last_granule_and_empties_again, TANDY_TYPES)
{
    struct tandy drive = tandy_make(tandy_types[_i]);
    uint32_t room = tandy_space(&drive).free_units;
    size_t size = (size_t)room * drive.fs->unit_sectors * 256;

    ck_assert_int_eq(tandy_put(&drive, "ALL", size + 1), -ENOSPC);
    ck_assert_int_eq(tandy_put(&drive, "ALL", size), 0);
    ck_assert_int_eq(tandy_put(&drive, "MORE", 1), -ENOSPC);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "ALL", size));
    ck_assert_uint_eq(tandy_space(&drive).stated_units, 0);
    tandy_remove(&drive, "ALL");
    ck_assert_uint_eq(tandy_space(&drive).free_units, room);
    ck_assert(tandy_is_sound(&drive));
    tandy_close(&drive);
}

static unsigned fill_directory(struct tandy *drive, unsigned leave)
{
    unsigned count = 0;
    char name[16];

    while (tandy_space(drive).free_slots > leave) {
        snprintf(name, sizeof name, "E%u", count++);
        ck_assert_int_eq(tandy_put(drive, name, 0), 0);
    }
    return count;
}

TEST_EACH(the_directory_fills_but_for_the_reserved_slots, TANDY_TYPES)
{
    static const unsigned slots[TANDY_TYPES] = {48, 48, 62, 80, 112, 112};
    struct tandy drive = tandy_make(tandy_types[_i]);

    ck_assert_uint_eq(fill_directory(&drive, 0), slots[_i]);
    ck_assert_int_eq(tandy_put(&drive, "MORE", 0), -ENOSPC);
    ck_assert(tandy_is_sound(&drive));
    tandy_close(&drive);
}

TEST(with_no_slot_for_an_fxde_a_file_takes_fewer_extents_or_fails)
{
    struct tandy drive = tandy_make("newdos");

    tandy_fragment(&drive, 6);
    fill_directory(&drive, 1);
    ck_assert_int_eq(tandy_put(&drive, "A", granules(tandy_space(&drive).free_units)), -ENOSPC);
    ck_assert_ptr_nonnull(strstr(drive.error.text, "directory is full"));
    ck_assert_int_eq(tandy_put(&drive, "A", granules(6)), 0);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "A", granules(6)));
    tandy_close(&drive);
}

TEST(no_fxde_takes_the_slot_that_a_broken_chain_links_to)
{
    struct tandy drive = tandy_make("newdos");

    ck_assert_int_eq(tandy_put(&drive, "BROKEN", 1), 0);
    tandy_fragment(&drive, 6);
    ck_assert_int_eq(tandy_put(&drive, "A", granules(6)), 0);
    uint8_t link[2];
    memcpy(link, tandy_fpde(&drive, "A") + 0x1E, 2);
    ck_assert_uint_eq(link[0], 0xFE);
    tandy_remove(&drive, "A");
    memcpy(tandy_fpde(&drive, "BROKEN") + 0x18, link, 2);
    tandy_remount(&drive);
    ck_assert_int_eq(tandy_put(&drive, "A", granules(6)), 0);
    tandy_remount(&drive);
    ck_assert_uint_ne(tandy_fpde(&drive, "A")[0x1F], link[1]);
    ck_assert_uint_eq(tandy_find(&drive, "BROKEN").units, 1);
    ck_assert(tandy_holds(&drive, "A", granules(6)));
    tandy_close(&drive);
}

TEST(trsdos13_has_no_fourteenth_extent)
{
    struct tandy drive = tandy_make("trsdos13");

    tandy_fragment(&drive, 14);
    ck_assert_int_eq(tandy_put(&drive, "A", (size_t)768 * tandy_space(&drive).free_units), -ENOSPC);
    ck_assert_ptr_nonnull(strstr(drive.error.text, "13 extents"));
    ck_assert_int_eq(tandy_put(&drive, "A", (size_t)768 * 14), 0);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "A", (size_t)768 * 14));
    tandy_close(&drive);
}

TEST(the_same_bytes_change_nothing_and_keep_spare_granules)
{
    struct tandy drive = tandy_make("ldos");
    struct buf before = {0};

    ck_assert_int_eq(tandy_put(&drive, "A", 5000), 0);
    memcpy(tandy_fpde(&drive, "A") + 1, "\0\0\x64", 3);
    put_le16(tandy_fpde(&drive, "A") + 0x14, 1);
    tandy_remount(&drive);
    buf_add(&before, tandy_bytes(&drive).data, tandy_bytes(&drive).size);
    ck_assert_int_eq(tandy_put(&drive, "A", 100), 0);
    ck_assert(span_equal(buf_span(&before), tandy_bytes(&drive)));
    ck_assert_int_eq(tandy_put(&drive, "A", 101), 0);
    ck_assert_uint_eq(tandy_find(&drive, "A").units, 1);
    ck_assert_uint_eq(tandy_fpde(&drive, "A")[1], 0x40);
    buf_free(&before);
    tandy_close(&drive);
}

TEST(no_file_is_given_a_granule_that_is_owned_flawed_or_locked_out)
{
    struct tandy drive = tandy_make("newdos");

    ck_assert_int_eq(tandy_put(&drive, "A", 1), 0);
    tandy_directory(&drive, 0)[0] = 0xFC;
    tandy_directory(&drive, 0)[0x61] = 0xFD;
    tandy_spoil(&drive, 17, false);
    ck_assert_int_eq(tandy_put(&drive, "B", 1), 0);
    ck_assert_mem_eq(tandy_fpde(&drive, "B") + 0x16, "\2\0", 2);
    ck_assert(tandy_holds(&drive, "A", 1));
    tandy_close(&drive);
}

TEST(cross_linked_files_do_not_harm_each_other)
{
    struct tandy drive = tandy_make("newdos");

    tandy_fragment(&drive, 6);
    ck_assert_int_eq(tandy_put(&drive, "A", granules(6)), 0);
    ck_assert_int_eq(tandy_put(&drive, "B", 0), 0);
    ck_assert_int_eq(tandy_put(&drive, "C", 0), 0);
    memcpy(tandy_fpde(&drive, "B") + 0x14, tandy_fpde(&drive, "A") + 0x14, 12);
    memcpy(tandy_fpde(&drive, "C") + 0x14, tandy_fpde(&drive, "A") + 0x14, 12);
    tandy_remount(&drive);
    ck_assert_int_eq(tandy_put(&drive, "B", granules(7)), 0);
    tandy_remove(&drive, "C");
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "A", granules(6)) &&
              tandy_holds(&drive, "B", granules(7)));
    tandy_close(&drive);
}

TEST(a_rename_takes_the_fxdes_along_and_the_place_of_what_it_replaces)
{
    struct tandy drive = tandy_make("newdos80");

    ck_assert_int_eq(tandy_put(&drive, "AFIRST", 1), 0);
    tandy_fragment(&drive, 9);
    ck_assert_int_eq(tandy_put(&drive, "A", granules(9)), 0);
    ck_assert_int_eq(tandy_rename(&drive, "A", "AGAIN/TXT"), 0);
    ck_assert(tandy_is_sound(&drive));
    uint32_t place = tandy_find(&drive, "AFIRST").position;
    ck_assert_int_eq(tandy_rename(&drive, "AGAIN/TXT", "AFIRST"), 0);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "AFIRST", granules(9)));
    ck_assert_uint_eq(tandy_find(&drive, "AFIRST").position, place);
    tandy_close(&drive);
}

TEST_EACH(a_deleted_file_comes_back_where_the_dos_leaves_its_entry, TANDY_TYPES)
{
    struct tandy drive = tandy_make(tandy_types[_i]);
    size_t size = (size_t)9 * drive.fs->unit_sectors * 256;

    tandy_fragment(&drive, 9);
    ck_assert_int_eq(tandy_put(&drive, "A", size), 0);
    tandy_remove(&drive, "A");
    ck_assert(tandy_is_sound(&drive));
    struct entry entry = tandy_find_deleted(&drive, "A");
    struct stored_name name = tandy_name("AGAIN");
    if (strcmp(tandy_types[_i], "trsdos13") == 0) {
        ck_assert_uint_eq(entry.id, ROOT_ID);
    } else {
        ck_assert(entry.deleted && !entry.damaged);
        ck_assert_int_eq(fs_undelete(drive.fs, &entry, &name, NULL), 0);
        ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "AGAIN", size));
    }
    tandy_close(&drive);
}

TEST(a_deleted_file_whose_granule_is_in_use_is_damaged)
{
    struct tandy drive = tandy_make("ldos");

    ck_assert_int_eq(tandy_put(&drive, "A", 0), 0);
    ck_assert_int_eq(tandy_put(&drive, "B", 100), 0);
    tandy_remove(&drive, "B");
    ck_assert_int_eq(tandy_put(&drive, "A", 1), 0);
    tandy_directory(&drive, 0)[0] = 0xF9;
    tandy_remount(&drive);
    ck_assert(tandy_find_deleted(&drive, "B").damaged);
    tandy_close(&drive);
}

TEST(a_damaged_sector_fails_only_its_file_and_a_write_mends_it)
{
    struct tandy drive = tandy_make("newdos");
    struct buf salvaged = {0};

    ck_assert_int_eq(tandy_put(&drive, "A", 600), 0);
    ck_assert_int_eq(tandy_put(&drive, "B", 600), 0);
    tandy_spoil(&drive, 6, false);
    tandy_spoil(&drive, 14, true);
    struct entry entry = tandy_find(&drive, "A");
    ck_assert(entry.damaged && tandy_holds(&drive, "B", 600));
    ck_assert_int_eq(drive.fs->backend->read(drive.fs, &entry, CONTENT, &salvaged, &drive.error), -EIO);
    ck_assert_str_eq(drive.error.text, "track 0 sector 6 has a bad CRC");
    ck_assert_uint_eq(salvaged.size, 600);
    ck_assert_int_eq(tandy_put(&drive, "A", 600), 0);
    ck_assert_int_eq(tandy_put(&drive, "B", TANDY_GRANULE), 0);
    ck_assert(tandy_holds(&drive, "A", 600) && tandy_holds(&drive, "B", TANDY_GRANULE));
    buf_free(&salvaged);
    tandy_close(&drive);
}
