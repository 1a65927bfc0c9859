/* Which disks are written to, which are only read, and which are no disks. */
#include "fs/trsdos/tandy.h"

#include "container/trs80/specimen.h"

static struct tandy with_files(const char *type)
{
    struct tandy drive = tandy_make(type);

    for (char name[] = "A"; name[0] <= 'E'; name[0]++) {
        ck_assert_int_eq(tandy_put(&drive, name, 3000), 0);
    }
    return drive;
}

TEST_EACH(one_wiped_table_leaves_the_disk_known, 2)
{
    struct tandy drive = with_files("ldos");

    memset(tandy_directory(&drive, (unsigned)_i), 0, 0x60);
    tandy_remount(&drive);
    ck_assert_ptr_null(drive.fs->write_hazard);
    ck_assert_int_eq(tandy_put(&drive, "F", 90000), 0);
    ck_assert(tandy_holds(&drive, "A", 3000) && tandy_holds(&drive, "E", 3000));
    tandy_close(&drive);
}

TEST(two_wiped_tables_are_repaired_before_anything_is_written)
{
    struct tandy drive = with_files("ldos");

    memset(tandy_directory(&drive, 0), 0, 0x60);
    memset(tandy_directory(&drive, 1), 0, 256);
    tandy_remount(&drive);
    ck_assert(drive.fs->write_hazard && drive.fs->hazard_mendable);
    ck_assert_uint_gt(tandy_check(&drive, REPAIR_SAFE, VERDICT_REPAIRED, NULL), 0);
    tandy_remount(&drive);
    ck_assert(!drive.fs->write_hazard && tandy_holds(&drive, "E", 3000));
    tandy_close(&drive);
}

TEST(a_wiped_gat_and_lost_entries_leave_the_free_space_unknown)
{
    struct tandy drive = with_files("newdos");

    memset(tandy_directory(&drive, 0), 0xFC, 35);
    tandy_spoil(&drive, 175, true);
    ck_assert(drive.fs->write_hazard && !drive.fs->hazard_mendable && tandy_holds(&drive, "A", 3000));
    tandy_close(&drive);
}

TEST(a_disk_whose_files_mostly_do_not_fit_is_only_read)
{
    struct tandy drive = with_files("newdos");

    for (char name[] = "B"; name[0] <= 'E'; name[0]++) {
        tandy_fpde(&drive, name)[0x16] = 200;
    }
    tandy_remount(&drive);
    ck_assert(drive.fs->write_hazard && !drive.fs->hazard_mendable && tandy_holds(&drive, "A", 3000));
    tandy_close(&drive);
}

TEST(one_side_of_a_two_sided_newdos80_disk_is_refused)
{
    struct tandy drive = with_files("newdos80");

    /* What the GAT of a disk with four granules to a lump has there. */
    memset(tandy_directory(&drive, 0) + 20, 0xF0, 20);
    memset(tandy_directory(&drive, 0) + 0x60, 0xF0, 40);
    ck_assert_int_eq(tandy_open(&drive, tandy_bytes(&drive)), -ENOTSUP);
    ck_assert_msg(strstr(drive.error.text, "does not fit its tracks"), "%s", drive.error.text);
    tandy_close(&drive);
}

TEST(the_copyright_line_of_a_formatted_track_is_no_trsdos13_directory)
{
    struct tandy drive = with_files("trsdos13");

    for (uint32_t index = 30 * 18; index < 31 * 18; index++) {
        memcpy(disk_edit(drive.fs->disk, index) + 0xF0, "(c) 1980 Tandy ", 16);
    }
    disk_edit(drive.fs->disk, 0)[1] = 30;
    tandy_remount(&drive);
    ck_assert(tandy_holds(&drive, "A", 3000));
    tandy_close(&drive);
}

TEST(no_file_of_one_repeated_byte_is_a_disk)
{
    struct tandy drive = {0};
    struct buf bytes = {0};

    buf_extend(&bytes, 89600);
    for (int byte = '0'; byte <= 'Z'; byte++) {
        memset(bytes.data, byte, bytes.size);
        ck_assert_int_lt(tandy_open(&drive, buf_span(&bytes)), 0);
    }
    buf_free(&bytes);
    tandy_close(&drive);
}

TEST(small_numbers_are_no_jv3_headers)
{
    struct specimen s = {0};

    test_fill(&s.bytes, 100000, 1);
    for (size_t i = 0; i < s.bytes.size; i++) {
        s.bytes.data[i] = (uint8_t)(i % 3 ? s.bytes.data[i] % 16 : i / 3 % 100);
    }
    ck_assert_int_eq(specimen_open(&s, &jv3_container), -ENODEV);
    specimen_free(&s);
}
