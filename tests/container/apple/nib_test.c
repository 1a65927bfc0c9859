#include "container/apple/sample.h"

#include <string.h>

/* Makes a track start `by` nibbles later. */
static void rotate(struct buf *nib, unsigned track, size_t by)
{
    uint8_t copy[SAMPLE_NIB_TRACK];
    uint8_t *at = nib->data + (size_t)track * SAMPLE_NIB_TRACK;
    memcpy(copy, at, sizeof copy);
    for (size_t i = 0; i < sizeof copy; i++) {
        at[i] = copy[(i + by) % sizeof copy];
    }
}

TEST(a_sector_may_wrap_round_the_end_of_its_track)
{
    struct buf bytes = sample_image(&apple_nib_container, 35, 16);
    for (unsigned track = 0; track < 35; track++) {
        rotate(&bytes, track, 39 + (size_t)track * track / 3);
    }
    struct disk *disk = sample_open(&apple_nib_container, &bytes);
    ck_assert_uint_eq(disk->geometry.volume, SAMPLE_VOLUME);
    ck_assert_uint_eq(sample_count_intact(disk), 560);
    sample_write(disk, 20 * 16, 1);
    disk = sample_reopen(disk);
    ck_assert(sample_holds(disk, 20 * 16, 1));
    ck_assert_uint_eq(sample_count_intact(disk), 559);
    sample_close(disk);
}

TEST(a_write_changes_only_the_nibbles_of_its_sector)
{
    struct buf before = sample_image(&apple_nib_container, 35, 16);
    struct buf bytes = sample_image(&apple_nib_container, 35, 16);
    struct disk *disk = sample_open(&apple_nib_container, &bytes);
    sample_write(disk, 5 * 16, 1);
    bytes = sample_bytes(disk);
    size_t first = sample_data_field(&before, 5) + 3;
    memcpy(before.data + first, bytes.data + first, 343);
    ck_assert(span_equal(buf_span(&bytes), buf_span(&before)));
    buf_free(&bytes);
    buf_free(&before);
    sample_close(disk);
}

TEST(a_bad_checksum_survives_conversion_and_is_mended_by_a_write)
{
    struct buf bytes = sample_image(&apple_nib_container, 35, 16);
    bytes.data[sample_data_field(&bytes, 3) + 50] = 0;
    struct disk *nib = sample_open(&apple_nib_container, &bytes);
    ck_assert_int_eq(apple_woz_container.create(nib, &bytes, NULL), 0);
    struct disk *woz = sample_open(&apple_woz_container, &bytes);
    ck_assert_int_eq(disk_inspect(woz, 48).state, SECTOR_BAD_CRC);
    ck_assert_mem_eq(disk_salvage(woz, 48), disk_salvage(nib, 48), APPLE_SECTOR_SIZE);

    sample_write(nib, 48, 48);
    nib = sample_reopen(nib);
    ck_assert_uint_eq(sample_count_intact(nib), 560);
    sample_close(nib);
    sample_close(woz);
}

TEST_EACH(a_sector_that_was_never_written_gets_a_data_field, 2)
{
    struct buf bytes = sample_image(&apple_nib_container, 35, 13);
    size_t field = sample_data_field(&bytes, 4);
    memset(bytes.data + field, 0xFF, 417);
    memset(bytes.data + field + 100, 0, 200);
    struct disk *disk = sample_open(&apple_nib_container, &bytes);
    if (_i == 1) {
        ck_assert_int_eq(apple_woz_container.create(disk, &bytes, NULL), 0);
        sample_close(disk);
        disk = sample_open(&apple_woz_container, &bytes);
    }
    ck_assert_int_eq(disk_inspect(disk, 4 * 13).state, SECTOR_UNWRITTEN);
    sample_write(disk, 4 * 13, 4 * 13);
    disk = sample_reopen(disk);
    ck_assert_uint_eq(sample_count_intact(disk), 455);
    sample_close(disk);
}

TEST(a_sector_with_no_room_for_its_data_is_missing)
{
    struct buf bytes = sample_image(&apple_nib_container, 35, 16);
    size_t field = sample_data_field(&bytes, 34);
    memmove(bytes.data + field + 100, bytes.data + field + 300, bytes.size - field - 300);
    struct disk *disk = sample_open(&apple_nib_container, &bytes);
    ck_assert_int_eq(disk_inspect(disk, 34 * 16).state, SECTOR_MISSING);
    ck_assert_uint_eq(sample_count_intact(disk), 559);
    sample_close(disk);
}

TEST(both_copies_of_a_sector_that_was_captured_twice_are_written)
{
    struct buf bytes = sample_image(&apple_nib_container, 35, 16);
    size_t field = sample_data_field(&bytes, 0);
    memcpy(bytes.data + 6250, bytes.data + 40, 380);
    struct disk *disk = sample_open(&apple_nib_container, &bytes);
    sample_write(disk, 0, 9);
    bytes = sample_bytes(disk);
    ck_assert_mem_eq(bytes.data + field, bytes.data + 6250 + field - 40, 349);
    buf_free(&bytes);
    sample_close(disk);
}

TEST(protection_that_changes_an_epilogue_is_read_and_one_that_changes_a_prologue_is_not)
{
    struct buf bytes = sample_image(&apple_nib_container, 35, 16);
    bytes.data[sample_data_field(&bytes, 1) + 346] = 0xFF;
    bytes.data[2 * SAMPLE_NIB_TRACK + 40] = 0xD4;
    struct disk *disk = sample_open(&apple_nib_container, &bytes);
    ck_assert(sample_holds(disk, 16, 16));
    ck_assert_int_eq(disk_inspect(disk, 32).state, SECTOR_MISSING);
    sample_close(disk);
}

TEST(a_truncated_image_keeps_the_tracks_that_it_has)
{
    struct buf bytes = sample_image(&apple_nib_container, 35, 16);
    buf_resize(&bytes, 20 * SAMPLE_NIB_TRACK + 10);
    struct disk *disk = sample_open(&apple_nib_container, &bytes);
    ck_assert_uint_eq(sample_count_intact(disk), 320);
    ck_assert_str_eq(disk->flaw, "the image is cut short at track 20");
    sample_close(disk);
}

TEST(other_bytes_of_the_right_size_are_not_nibbles)
{
    struct buf bytes = {0};
    test_fill(&bytes, (size_t)35 * SAMPLE_NIB_TRACK, 1);
    ck_assert_int_eq(sample_refusal(&apple_nib_container, &bytes, NULL), -ENODEV);
}
