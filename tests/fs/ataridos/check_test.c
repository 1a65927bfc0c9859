#include "fs/ataridos/drive.h"

/* LOW has sectors 4 to 719, and HIGH 721 to 723. */
static struct drive full_disk(void)
{
    struct drive drive = drive_blank("atari25");
    drive_put(&drive, "LOW", 707 * 125);
    drive_put(&drive, "HIGH", 300);
    return drive;
}

static const struct {
    unsigned sector, offset;
    uint8_t value;
    const char *kind;
} slips[] = {
    {361, 17, 9, "sector-count"}, {361, 16, 0x42, "high-flag"}, {361, 0, 0x03, "high-flag"},
    {360, 3, 5, "free-count"},    {1024, 122, 5, "free-count"}, {1024, 7, 0xFF, "vtoc-copy"},
    {360, 2, 0, "vtoc-header"},
};

TEST_EACH(a_slip_is_found_and_repaired_to_the_very_bytes, COUNT_OF(slips))
{
    struct drive drive = full_disk();
    struct buf before = {0};
    struct buf after = {0};
    drive_save(&drive, &before);
    drive_sector(&drive, slips[_i].sector)[slips[_i].offset] = slips[_i].value;
    drive_reload(&drive);
    ck_assert_str_eq(drive_check(&drive, 0), slips[_i].kind);
    const char *found = drive_check(&drive, REPAIR_SAFE);
    ck_assert_int_eq(found[0], '+');
    ck_assert_str_eq(found + 1, slips[_i].kind);
    drive_save(&drive, &after);
    ck_assert(span_equal(buf_span(&before), buf_span(&after)));
    buf_free(&before);
    buf_free(&after);
    drive_eject(&drive);
}

TEST(a_wiped_vtoc_is_rebuilt_from_the_files)
{
    struct drive drive = drive_blank("atari2");
    drive_put(&drive, "FILE", 1000);
    memset(drive_sector(&drive, 360), 0, 128);
    drive_reload(&drive);
    drive_expect(&drive, "FILE", 1000);
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE), "+vtoc-header");
    ck_assert_uint_eq(drive_space(&drive).stated_units, 699);
    drive_eject(&drive);
}

TEST_EACH(a_broken_chain_is_cut_only_on_request, 2)
{
    struct drive drive = drive_blank(_i ? "atari1" : "atari2");
    drive_put(&drive, "FILE", 500);
    drive_sector(&drive, get_le16(drive_slot(&drive, 0) + 3) + 2U)[125] = 0x20;
    drive_reload(&drive);
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE), "broken-chain (leaked)");
    ck_assert_str_eq(drive_check(&drive, REPAIR_CHAINS), "+broken-chain (leaked)");
    struct entry entry = drive_find(&drive, "FILE");
    ck_assert(!entry.damaged);
    ck_assert_uint_eq(entry.size, 250);
    drive_eject(&drive);
}

TEST(entries_that_lead_nowhere_are_dropped_only_on_request)
{
    struct drive drive = drive_blank("mydos");
    drive_put(&drive, "FILE", 500);
    drive_set_slot(&drive, 1, 0x43, 0, 8, "OPEN");
    drive_set_slot(&drive, 2, 0x42, 5, 0, "LOST");
    drive_set_slot(&drive, 3, 0x10, 8, 361, "ROOT");
    drive_set_slot(&drive, 4, 0x42, 5, 0, "* TITLE *");
    drive_reload(&drive);
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE), "open-file broken-chain broken-folder (label)");
    ck_assert_str_eq(drive_check(&drive, REPAIR_CHAINS), "+open-file +broken-chain +broken-folder (label)");
    ck_assert_uint_eq(drive_count(&drive), 2);
    drive_eject(&drive);
}

TEST(a_folder_that_contains_itself_loses_only_that_entry)
{
    struct drive drive = drive_blank("mydos");
    drive_put_in(&drive, drive_folder(&drive, ROOT_ID, "DIR").id, "FILE", 300);
    memcpy(drive_sector(&drive, 369) + 16, drive_slot(&drive, 0), 16);
    drive_reload(&drive);
    ck_assert_ptr_nonnull(strstr(drive_check(&drive, 0), "broken-folder"));
    ck_assert_str_eq(drive_check(&drive, REPAIR_CHAINS), "+broken-folder");
    drive_expect(&drive, "FILE", 300);
    drive_eject(&drive);
}

TEST(unnumbered_double_density_files_are_read_reported_and_numbered)
{
    struct drive drive = drive_blank("atari2d");
    drive_put(&drive, "FIRST", 1);
    drive_put(&drive, "FILE", 300);
    drive_sector(&drive, 5)[253] = drive_sector(&drive, 6)[253] = 0;
    drive_reload(&drive);
    drive_expect(&drive, "FILE", 300);
    ck_assert_str_eq(drive_check(&drive, 0), "unnumbered");
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE), "+unnumbered");
    ck_assert_uint_eq(drive_sector(&drive, 6)[253], 1 << 2);
    drive_eject(&drive);
}

TEST(a_boot_pointer_that_misses_dos_sys_is_a_note)
{
    struct drive drive = drive_blank("atari2");
    drive_fake_dos2_boot(&drive);
    drive_put(&drive, "DOS     SYS", 300);
    drive_sector(&drive, 1)[15] = 99;
    ck_assert_str_eq(drive_check(&drive, REPAIR_SAFE), "(boot-pointer)");
    drive_eject(&drive);
}
