#include "container/atari/medium.h"

static const uint8_t archive[] = {
    0xFA, 0x01, 1,    0,                   /* pass 1, from sector 1 */
    0xC3, 0,    128,  0x11,                /* no literals, then all $11 */
    0xC6,                                  /* the same again */
    0x41, 1,    0xB1, 0xB0, 9,    0,       /* the start changed; on to sector 9 */
    0x44, 126,  0xE0, 0xE1, 0x45, 0, 0x45, /* the end changed; end of pass */
    0xFA, 0x82, 0xD0, 2,                   /* the last pass, from sector 720 */
    0xC2, 0x77, 1,    2,    3,    4,       /* a DOS sector */
    0x45,
};

TEST(each_record_edits_the_sector_before)
{
    struct medium medium = {0};
    buf_add(&medium.bytes, archive, sizeof archive);
    ck_assert_int_eq(medium_open(&medium, &dcm_container), 0);
    ck_assert_uint_eq(medium.disk->geometry.sectors, 720);
    ck_assert_str_eq(medium.disk->flaw, "");
    ck_assert(medium_holds(&medium, 1, 128, 0x11));
    ck_assert(medium_holds(&medium, 2, 128, 0x11));
    ck_assert_mem_eq(disk_read(medium.disk, 2), "\xB0\xB1\x11", 3);
    ck_assert(medium_holds(&medium, 4, 128, 0));
    ck_assert_mem_eq(disk_read(medium.disk, 8), "\xB0\xB1\x11", 3);
    ck_assert_mem_eq(disk_read(medium.disk, 8) + 125, "\x11\xE0\xE1", 3);
    ck_assert(medium_holds(&medium, 720, 124, 0x77));
    ck_assert_mem_eq(disk_read(medium.disk, 719) + 124, "\x01\x02\x03\x04", 4);
    medium_free(&medium);
}

TEST(in_double_density_an_end_of_0_is_256)
{
    static const uint8_t start[] = {0xFA, 0xA1, 4, 0, 0xC3, 1, 0x22, 0, 0x22, 0xC7};
    struct medium medium = {0};
    buf_add(&medium.bytes, start, sizeof start);
    memset(buf_extend(&medium.bytes, 256), 0x33, 256);
    buf_add_byte(&medium.bytes, 0x45);
    ck_assert_int_eq(medium_open(&medium, &dcm_container), 0);
    ck_assert(medium_holds(&medium, 4, 256, 0x22));
    ck_assert(medium_holds(&medium, 5, 256, 0x33));
    medium_free(&medium);
}

TEST(what_a_cut_off_archive_has_lost_is_missing_and_not_zero)
{
    struct medium medium = {0};
    buf_add(&medium.bytes, archive, sizeof archive);
    for (medium.bytes.size -= 2; medium.bytes.size >= 8; medium.bytes.size--) {
        ck_assert_int_eq(medium_open(&medium, &dcm_container), 0);
        ck_assert(medium_holds(&medium, 1, 128, 0x11));
        ck_assert_int_eq(disk_inspect(medium.disk, 719).state, SECTOR_MISSING);
        ck_assert_str_ne(medium.disk->flaw, "");
    }
    medium_free(&medium);
}

TEST(bare_sectors_that_start_like_an_archive_are_not_one)
{
    struct medium medium = {0};
    buf_add(&medium.bytes, archive, 9);
    buf_resize(&medium.bytes, 92160);
    ck_assert_int_eq(medium_open(&medium, &dcm_container), -ENODEV);
    medium_free(&medium);
}
