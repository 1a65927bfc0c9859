#include "container/atari/medium.h"

static const struct {
    uint8_t number, status, fill;
} copies[] = {
    {2, 0x00, 0x22}, {1, 0x08, 0xBA}, {1, 0x00, 0x11}, {1, 0x00, 0x99},
    {3, 0x08, 0x33}, {4, 0x10, 0x44}, {5, 0x20, 0x55}, {19, 0x00, 0x99},
};

/* A record of an unknown kind, then track 1. */
static struct medium protected_disk(void)
{
    const size_t list = 32;
    const size_t data = list + 8 + 8 * COUNT_OF(copies) + 8;
    const size_t length = data + 128 * COUNT_OF(copies);
    struct medium medium = {0};
    buf_add_text(&medium.bytes, "AT8X");
    buf_resize(&medium.bytes, 48 + 8 + length);
    put_le32(medium.bytes.data + 28, 48);
    put_le32(medium.bytes.data + 48, 8);
    put_le16(medium.bytes.data + 52, 0x100);

    uint8_t *track = medium.bytes.data + 56;
    put_le32(track, length);
    track[8] = 1;
    put_le16(track + 10, COUNT_OF(copies));
    put_le32(track + 20, list);
    put_le32(track + list, 8 + 8 * COUNT_OF(copies));
    track[list + 4] = 1;
    for (size_t i = 0; i < COUNT_OF(copies); i++) {
        uint8_t *listed = track + list + 8 + 8 * i;
        listed[0] = copies[i].number;
        listed[1] = copies[i].status;
        put_le32(listed + 4, data + 128 * i);
        memset(track + data + 128 * i, copies[i].fill, 128);
    }
    return medium;
}

TEST(the_first_sound_copy_of_a_sector_counts)
{
    struct medium medium = protected_disk();
    ck_assert_int_eq(medium_open(&medium, &atx_container), 0);
    ck_assert(medium_holds(&medium, 19, 128, 0x11));
    ck_assert(medium_holds(&medium, 20, 128, 0x22));
    ck_assert_int_eq(disk_inspect(medium.disk, 20).state, SECTOR_BAD_CRC);
    ck_assert_uint_eq(disk_salvage(medium.disk, 20)[0], 0x33);
    ck_assert_int_eq(disk_inspect(medium.disk, 21).state, SECTOR_MISSING);
    ck_assert_uint_eq(disk_inspect(medium.disk, 22).mark, 0xF8);
    ck_assert_int_eq(disk_inspect(medium.disk, 0).state, SECTOR_MISSING);
    ck_assert_int_eq(disk_inspect(medium.disk, 36).state, SECTOR_MISSING);
    medium_free(&medium);
}

TEST(a_change_to_an_atx_fails)
{
    struct medium medium = protected_disk();
    ck_assert_int_eq(medium_open(&medium, &atx_container), 0);
    disk_edit(medium.disk, 18)[0] = 0;
    ck_assert_int_eq(disk_commit(medium.disk, false, NULL), -EROFS);
    medium_free(&medium);
}

TEST(an_atx_cut_off_anywhere_gives_only_whole_sectors)
{
    struct medium medium = protected_disk();
    const size_t end_of_first = medium.bytes.size - 128 * (COUNT_OF(copies) - 1);
    while (medium.bytes.size > 48) {
        medium.bytes.size--;
        ck_assert_int_eq(medium_open(&medium, &atx_container), 0);
        ck_assert_int_eq(medium_holds(&medium, 20, 128, 0x22), medium.bytes.size >= end_of_first);
    }
    medium_free(&medium);
}
