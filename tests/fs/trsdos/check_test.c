/* DIRCHECK's faults, their repairs, and the quirks of stock disks that are none. */
#include "fs/trsdos/tandy.h"

#include "container/trs80/trs80.h"

enum {
    A_SIZE = 6 * TANDY_GRANULE,
    A_FPDE = 0x40,
    A_FXDE = 0x80,
    FREE_SLOT = 0xE7,
    BOOT = -1,
    GAT = -2,
    HIT = -3,
};

/* A has six extents, so an FXDE. */
static struct tandy fragmented(const char *type)
{
    struct tandy drive = tandy_make(type);

    tandy_fragment(&drive, 6);
    ck_assert_int_eq(tandy_put(&drive, "A", A_SIZE), 0);
    return drive;
}

static const struct damage {
    const char *kind;
    int where; /* a DEC, or one of the sectors */
    unsigned offset;
    uint8_t value;
    unsigned remedy;
} damages[] = {
    {"boot-sector", BOOT, 2, 5, REPAIR_SAFE},
    {"hit-mismatch", HIT, A_FPDE, 0, REPAIR_SAFE},
    {"hit-mismatch", HIT, A_FXDE, 7, REPAIR_SAFE},
    {"orphan-hit", HIT, FREE_SLOT, 7, REPAIR_SAFE},
    {"gat-spare-bits", GAT, 30, 0x7C, REPAIR_SAFE},
    {"gat-spare-bits", GAT, 0x60 + 30, 0x7C, REPAIR_SAFE},
    {"locked-out-free", GAT, 0x60 + 30, 0xFD, REPAIR_SAFE},
    {"marked-free", GAT, 1, 0xFD, REPAIR_SAFE},
    {"back-link", A_FXDE, 1, 0x33, REPAIR_SAFE},
    {"orphan-fxde", FREE_SLOT, 0, 0x90, REPAIR_SAFE},
    {"bad-extent", A_FXDE, 0x1A, 0x50, REPAIR_CHAINS},
};

static uint8_t *bytes_of(struct tandy *drive, int where)
{
    if (where == BOOT) {
        return disk_edit(drive->fs->disk, 0);
    }
    return where < 0 ? tandy_directory(drive, where == HIT) : tandy_slot(drive, (unsigned)where);
}

TEST_EACH(a_fault_is_found_and_repaired_without_loss, COUNT_OF(damages))
{
    const struct damage *damage = &damages[_i];
    struct tandy drive = fragmented("newdos");

    bytes_of(&drive, damage->where)[damage->offset] = damage->value;
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, 0, VERDICT_FAULT, damage->kind), 1);
    ck_assert_uint_eq(tandy_check(&drive, ~damage->remedy, VERDICT_REPAIRED, NULL), 0);
    ck_assert_uint_eq(tandy_check(&drive, damage->remedy, VERDICT_REPAIRED, damage->kind), 1);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "A", A_SIZE));
    tandy_close(&drive);
}

/* To itself, to an FPDE, to a free slot, and past the directory. */
static const uint8_t bad_links[] = {A_FPDE, 0x60, FREE_SLOT, 0x1C};

TEST_EACH(a_broken_chain_is_cut_only_on_request, COUNT_OF(bad_links))
{
    struct tandy drive = fragmented("newdos");

    tandy_slot(&drive, A_FPDE)[0x1F] = bad_links[_i];
    tandy_remount(&drive);
    ck_assert(tandy_find(&drive, "A").damaged);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_FAULT, "broken-chain"), 1);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_CHAINS | REPAIR_LEAKS, VERDICT_REPAIRED, "eof-past-extents"),
                      1);
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "A", (size_t)4 * TANDY_GRANULE));
    tandy_close(&drive);
}

TEST(an_fxde_that_links_to_itself_ends_the_walk)
{
    struct tandy drive = fragmented("newdos");

    put_be16(tandy_slot(&drive, A_FXDE) + 0x1A, 0xFE00 | A_FXDE);
    tandy_remount(&drive);
    ck_assert(tandy_holds(&drive, "A", A_SIZE));
    ck_assert_uint_eq(tandy_check(&drive, 0, VERDICT_FAULT, "broken-chain"), 1);
    tandy_close(&drive);
}

TEST(an_fxde_may_have_no_extents)
{
    struct tandy drive = fragmented("newdos");

    memset(tandy_slot(&drive, A_FXDE) + 0x16, 0xFF, 10);
    put_le16(tandy_slot(&drive, A_FPDE) + 0x14, 20);
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_LEAKS, VERDICT_FAULT, NULL), 0);
    tandy_remove(&drive, "A");
    ck_assert(tandy_is_sound(&drive));
    tandy_close(&drive);
}

TEST(two_entries_of_one_name_are_both_listed)
{
    struct tandy drive = fragmented("newdos");

    tandy_fpde(&drive, "K1")[6] = '0';
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_FAULT, "duplicate-name"), 1);
    tandy_remove(&drive, "K0");
    ck_assert(tandy_is_sound(&drive) && tandy_holds(&drive, "K0", 1));
    tandy_close(&drive);
}

TEST_EACH(a_directory_that_lost_its_marks_gets_them_back, TANDY_TYPES)
{
    static const uint32_t starts[TANDY_TYPES] = {170, 170, 170, 306, 360, 360};
    struct tandy drive = tandy_make(tandy_types[_i]);
    uint8_t mark = disk_inspect(drive.fs->disk, starts[_i]).mark;

    for (uint32_t i = 0; i < 10; i++) {
        disk_set_mark(drive.fs->disk, starts[_i] + i, mark == MARK_DATA ? MARK_DELETED : MARK_DATA);
    }
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_REPAIRED, "directory-mark"), 1);
    ck_assert(tandy_is_sound(&drive));
    ck_assert_uint_eq(disk_inspect(drive.fs->disk, starts[_i] + 9).mark, mark);
    tandy_close(&drive);
}

TEST(newdos80_keeps_the_size_of_its_directory_in_the_hit)
{
    struct tandy drive = tandy_make("newdos80");

    tandy_directory(&drive, 1)[0x1F] = 5;
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_REPAIRED, "directory-size"), 1);
    ck_assert(tandy_is_sound(&drive));
    tandy_close(&drive);
}

TEST(a_gat_with_a_bad_crc_makes_writing_a_hazard_until_it_is_repaired)
{
    struct tandy drive = fragmented("newdos");

    tandy_spoil(&drive, 170, false);
    ck_assert(drive.fs->write_hazard && tandy_holds(&drive, "A", A_SIZE));
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_REPAIRED, "table-crc"), 1);
    ck_assert(tandy_is_sound(&drive) && !drive.fs->write_hazard);
    tandy_close(&drive);
}

TEST(without_a_gat_files_can_be_read_and_nothing_is_free)
{
    struct tandy drive = fragmented("newdos");

    tandy_spoil(&drive, 170, true);
    ck_assert(drive.fs->write_hazard && tandy_holds(&drive, "A", A_SIZE));
    ck_assert_uint_eq(tandy_space(&drive).free_units, 0);
    ck_assert_uint_eq(tandy_check(&drive, 0, VERDICT_FAULT, "marked-free"), 0);
    tandy_close(&drive);
}

TEST(the_granules_of_lost_entries_are_never_freed)
{
    struct tandy drive = fragmented("newdos");
    uint32_t room = tandy_space(&drive).free_units;

    tandy_spoil(&drive, 173, true);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE | REPAIR_LEAKS, VERDICT_REPAIRED, NULL), 0);
    ck_assert_uint_eq(tandy_space(&drive).free_units, room);
    tandy_close(&drive);
}

TEST(the_hash_that_trsdos23_gives_its_directory_is_left_alone)
{
    struct tandy drive = fragmented("trsdos23");

    tandy_directory(&drive, 1)[1] = 0x2C;
    ck_assert(tandy_is_sound(&drive));
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_REPAIRED, NULL), 0);
    ck_assert_uint_eq(tandy_directory(&drive, 1)[1], 0x2C);
    tandy_close(&drive);
}

TEST(the_quirks_of_stock_ldos_are_no_faults)
{
    struct tandy drive = tandy_make("ldos");

    ck_assert_int_eq(tandy_put(&drive, "SYS7/SYS", 1000), 0);
    tandy_slot(&drive, 0)[0x17] = 1;
    tandy_directory(&drive, 1)[0x27] = 0x55;
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, 0, VERDICT_FAULT, NULL), 0);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_NOTE, "orphan-hit"), 1);
    ck_assert(!drive.fs->write_hazard && tandy_holds(&drive, "SYS7/SYS", 1000));
    tandy_remove(&drive, "SYS7/SYS");
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, 0, VERDICT_FAULT, NULL), 0);
    tandy_close(&drive);
}

TEST(trsdos13_keeps_its_overlays_and_its_ownerless_granules)
{
    struct tandy drive = tandy_make("trsdos13");

    /* An overlay of three granules on track 1, and two more granules that are in use. */
    put_be16(tandy_directory(&drive, 1) + 0xE0, 0x0301);
    tandy_directory(&drive, 0)[1] = 0x1F;
    tandy_remount(&drive);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_SAFE, VERDICT_NOTE, "leaked"), 1);
    ck_assert_uint_eq(tandy_directory(&drive, 0)[1], 0x1F);
    ck_assert_uint_eq(tandy_check(&drive, REPAIR_LEAKS, VERDICT_REPAIRED, "leaked"), 1);
    ck_assert_uint_eq(tandy_directory(&drive, 0)[1], 0x07);
    tandy_close(&drive);
}
