#include "container/apple/sample.h"

#include <zlib.h>

#include "base/bytes.h"

enum {
    INFO = 20,
    TMAP = 88,
    TRKS = 256,
    BITS = 1536,
    TRACK_SIZE = 6656,
};

/* Makes a track start `by` bits later. */
static void rotate(struct buf *woz, size_t track, size_t by)
{
    uint8_t copy[TRACK_SIZE] = {0};
    uint8_t *bits = woz->data + BITS + track * TRACK_SIZE;
    size_t count = get_le32(woz->data + TRKS + 8 * track + 4);
    for (size_t to = 0; to < count; to++) {
        size_t from = (to + by) % count;
        copy[to / 8] |= (uint8_t)((bits[from / 8] >> (7 - from % 8) & 1) << (7 - to % 8));
    }
    memcpy(bits, copy, sizeof copy);
}

TEST_EACH(a_track_may_start_at_any_bit, 2)
{
    unsigned sectors = _i ? 13 : 16;
    struct buf bytes = sample_image(&apple_woz_container, 35, sectors);
    ck_assert_uint_eq(get_le32(bytes.data + TRKS + 4), _i ? 50098 : 50704);
    for (size_t track = 0; track < 35; track++) {
        rotate(&bytes, track, 355 + track * track * 3);
    }
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    ck_assert_uint_eq(sample_count_intact(disk), disk->geometry.sectors);
    for (unsigned track = 0; track < 35; track++) {
        sample_write(disk, track * sectors, 1);
    }
    disk = sample_reopen(disk);
    ck_assert_uint_eq(sample_count_intact(disk), disk->geometry.sectors - 35);
    for (unsigned track = 0; track < 35; track++) {
        ck_assert(sample_holds(disk, track * sectors, 1));
    }
    sample_close(disk);
}

TEST(a_write_changes_one_data_field_and_the_crc)
{
    struct buf bytes = sample_image(&apple_woz_container, 35, 16);
    buf_add(&bytes, "META\4\0\0\0a\tb\n", 12);
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    struct buf before = sample_bytes(disk);
    sample_write(disk, 300, 1);
    bytes = sample_bytes(disk);
    ck_assert_uint_eq(get_le32(bytes.data + 8), crc32(0, bytes.data + 12, (uInt)bytes.size - 12));

    size_t first = 12;
    while (bytes.data[first] == before.data[first]) {
        first++;
    }
    memcpy(before.data + first, bytes.data + first, 344);
    ck_assert(memcmp(before.data + 12, bytes.data + 12, bytes.size - 12) == 0);
    buf_free(&bytes);
    buf_free(&before);
    sample_close(disk);
}

TEST(version_1_is_read_and_written)
{
    struct buf woz2 = sample_image(&apple_woz_container, 35, 16);
    struct buf bytes = {0};
    buf_add(&bytes, woz2.data, TRKS);
    buf_add(&bytes, woz2.data + BITS, woz2.size - BITS);
    buf_free(&woz2);
    bytes.data[3] = '1';
    bytes.data[INFO + 2] = 1;
    put_le32(bytes.data + TRKS - 4, bytes.size - TRKS);
    for (size_t track = 0; track < 35; track++) {
        put_le16(bytes.data + TRKS + track * TRACK_SIZE + 6648, 50704);
    }
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    ck_assert_str_eq(disk->format, "woz1");
    ck_assert(disk->write_protected);
    sample_write(disk, 300, 1);
    disk = sample_reopen(disk);
    ck_assert(sample_holds(disk, 300, 1));
    ck_assert_uint_eq(sample_count_intact(disk), 559);
    sample_close(disk);
}

TEST(a_flux_track_is_named)
{
    struct buf bytes = sample_image(&apple_woz_container, 35, 16);
    bytes.data[TMAP + 4 * 17] = 0xFF;
    buf_add(&bytes, "FLUX\xA0\0\0\0", 8);
    uint8_t *flux = memset(buf_extend(&bytes, 160), 0xFF, 160);
    flux[68] = 17;
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    ck_assert_uint_eq(sample_count_intact(disk), 544);
    ck_assert_ptr_nonnull(strstr(apple_woz_container.obstacle(disk), "track 17 is stored as flux"));
    sample_close(disk);
}

TEST(tracks_that_are_cut_off_silent_or_absurd_are_missing)
{
    struct buf bytes = sample_image(&apple_woz_container, 35, 16);
    memset(bytes.data + BITS, 0, TRACK_SIZE);
    put_le32(bytes.data + TRKS + 8 + 4, 0xFFFFFFFF);
    put_le32(bytes.data + TRKS + 16 + 4, 1);
    buf_resize(&bytes, bytes.size - 1000);
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    ck_assert_uint_eq(sample_count_intact(disk), 560 - 4 * 16);
    ck_assert_str_eq(disk->flaw, "the image is cut short at track 34");
    sample_close(disk);
}

TEST(a_3_5_inch_disk_and_a_bare_header_are_refused)
{
    struct error error;
    struct buf bytes = sample_image(&apple_woz_container, 35, 16);
    bytes.data[INFO + 1] = 2;
    ck_assert_int_eq(sample_refusal(&apple_woz_container, &bytes, &error), -ENOTSUP);
    ck_assert_ptr_nonnull(strstr(error.text, "3.5"));
    buf_add_text(&bytes, "WOZ2");
    ck_assert_int_eq(sample_refusal(&apple_woz_container, &bytes, &error), -EINVAL);
}
