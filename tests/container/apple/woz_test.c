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

static void seal(struct buf *woz)
{
    put_le32(woz->data + 8, crc32(0, woz->data + 12, (uInt)woz->size - 12));
}

static void pad_to_block(struct buf *woz)
{
    buf_extend(woz, pieces(woz->size, 512) * 512 - woz->size);
}

/* A disk whose track 17 is flux in record 35, with uneven cells of about `cell` ticks and one long silence.
 * The quarter tracks beside it hold something else, as MAME leaves them. FLUX is the last block. */
static struct buf flux_image(unsigned sectors, unsigned cell)
{
    struct buf woz = sample_image(&apple_woz_container, 35, sectors);
    size_t start = woz.size;
    size_t count = get_le32(woz.data + TRKS + (size_t)8 * 17 + 4);
    uint64_t seed = cell;
    buf_add(&woz, "\xFF\xFF\x00", 3);
    for (size_t bit = 0, gap = cell; bit < count; bit++, gap += cell) {
        if (woz.data[BITS + (size_t)17 * TRACK_SIZE + bit / 8] >> (7 - bit % 8) & 1) {
            buf_add_byte(&woz, (uint8_t)(gap - 4 + test_random(&seed) % 9));
            gap = 0;
        }
    }
    buf_add_byte(&woz, 0xFF);
    uint8_t *record = woz.data + TRKS + (size_t)8 * 35;
    put_le16(record, start / 512);
    put_le16(record + 2, pieces(woz.size - start, 512));
    put_le32(record + 4, woz.size - start);
    pad_to_block(&woz);
    memset(woz.data + BITS + (size_t)17 * TRACK_SIZE, 0xFF, TRACK_SIZE);
    put_le32(woz.data + TRKS - 4, woz.size - TRKS);
    woz.data[INFO] = 3;
    put_le16(woz.data + INFO + 46, woz.size / 512);
    put_le16(woz.data + INFO + 48, (woz.size - start) / 512);
    woz.data[TMAP + 68] = sectors == 16 ? 0xFF : 17;
    buf_add(&woz, "FLUX\xA0\0\0\0", 8);
    uint8_t *flux = memset(buf_extend(&woz, 160), 0xFF, 160);
    flux[68] = flux[70] = 35;
    pad_to_block(&woz);
    seal(&woz);
    return woz;
}

TEST_EACH(a_flux_track_is_read_and_becomes_bits_when_written, 4)
{
    unsigned sectors = _i % 2 ? 13 : 16;
    struct buf bytes = flux_image(sectors, _i < 2 ? 26 : 32);
    size_t size = bytes.size;
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    ck_assert_str_eq(disk->flaw, "");
    ck_assert_uint_eq(sample_count_intact(disk), 35 * (size_t)sectors);
    sample_write(disk, 0, 1);
    ck_assert_uint_eq(*image_at(disk->image, size - 512 + 8 + 68, 1), 35);

    sample_write(disk, 17 * sectors, 1);
    sample_write(disk, 17 * sectors + 5, 2);
    disk = sample_reopen(disk);
    ck_assert_str_eq(disk->flaw, "");
    ck_assert_uint_eq(sample_count_intact(disk), 35 * sectors - 3);
    ck_assert(sample_holds(disk, 17 * sectors, 1) && sample_holds(disk, 17 * sectors + 5, 2));
    ck_assert_uint_eq(image_size(disk->image), size);
    ck_assert_mem_eq(image_at(disk->image, TMAP + 66, 6), "\xFF\x23\x23\x23\x23\x12", 6);
    ck_assert(all_bytes(image_at(disk->image, size - 512 + 8, 160), 160, 0xFF));
    ck_assert_uint_eq(get_le16(image_at(disk->image, TRKS + 8 * 35 + 2, 2)), 13);
    sample_close(disk);
}

TEST_EACH(a_flux_track_that_is_lost_or_absurd_is_missing, 4)
{
    struct buf bytes = flux_image(16, 26);
    size_t start = BITS + (size_t)35 * TRACK_SIZE;
    if (_i == 0) {
        buf_resize(&bytes, bytes.size - 512);
    } else if (_i == 1) {
        put_le32(bytes.data + TRKS + (size_t)8 * 35 + 4, 0xFFFFFFFF);
    } else {
        memset(bytes.data + start, _i == 2 ? 0 : 0xFF, bytes.size - 512 - start);
    }
    seal(&bytes);
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    ck_assert_uint_eq(sample_count_intact(disk), 544);
    ck_assert_ptr_nonnull(strstr(apple_woz_container.obstacle(disk), _i == 0 ? "no FLUX chunk" : "track 17"));
    sample_close(disk);
}

TEST_EACH(a_wrong_crc_is_a_flaw_and_none_is_not, 2)
{
    struct buf bytes = sample_image(&apple_woz_container, 35, 16);
    bytes.data[bytes.size - 1] ^= 1;
    if (_i == 0) {
        put_le32(bytes.data + 8, 0);
    }
    struct disk *disk = sample_open(&apple_woz_container, &bytes);
    ck_assert_int_eq(disk->checksum_wrong, _i);
    ck_assert_int_eq(strstr(disk->flaw, "CRC is wrong") != NULL, _i);
    ck_assert_uint_eq(sample_count_intact(disk), 560);
    sample_write(disk, 300, 1);
    ck_assert(!disk->checksum_wrong && !disk->flaw[0]);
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

TEST(a_bare_header_is_refused)
{
    struct error error;
    struct buf bytes = {0};
    buf_add_text(&bytes, "WOZ2");
    ck_assert_int_eq(sample_refusal(&apple_woz_container, &bytes, &error), -EINVAL);
}
