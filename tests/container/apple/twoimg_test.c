#include "container/apple/sample.h"

#include "base/bytes.h"

TEST(the_header_gives_the_volume_and_the_write_protect_flag)
{
    struct buf bytes = sample_image(&apple_2mg_container, 35, 16);
    bytes.data[0x13] |= 0x80;
    struct disk *disk = sample_open(&apple_2mg_container, &bytes);
    ck_assert(disk->write_protected);
    ck_assert_uint_eq(disk->geometry.volume, SAMPLE_VOLUME);
    sample_close(disk);
}

TEST(a_careless_header_is_read_and_everything_round_the_data_is_kept)
{
    struct buf sectors = sample_image(&apple_po_container, 35, 16);
    struct buf bytes = {0};
    buf_add_text(&bytes, "2IMGtest");
    buf_resize(&bytes, 100);
    put_le16(bytes.data + 0x08, 52);
    put_le32(bytes.data + 0x0C, 1);
    put_le32(bytes.data + 0x14, 280);
    put_le32(bytes.data + 0x18, 100);
    buf_add(&bytes, sectors.data, sectors.size);
    test_fill(&bytes, 3000, 1);
    buf_free(&sectors);
    struct buf before = {0};
    buf_add(&before, bytes.data, bytes.size);

    struct disk *disk = sample_open(&apple_2mg_container, &bytes);
    ck_assert_str_eq(disk->format, "2mg-po");
    ck_assert_uint_eq(disk->geometry.tracks, 35);
    ck_assert_uint_eq(sample_count_intact(disk), 560);
    sample_write(disk, 559, 1);
    sample_write(disk, 559, 559);
    bytes = sample_bytes(disk);
    ck_assert(span_equal(buf_span(&bytes), buf_span(&before)));
    buf_free(&bytes);
    buf_free(&before);
    sample_close(disk);
}

TEST(a_header_that_claims_gigabytes_gets_what_is_there)
{
    struct buf bytes = sample_image(&apple_2mg_container, 35, 16);
    put_le32(bytes.data + 0x1C, 0xFFFFFFFF);
    struct disk *disk = sample_open(&apple_2mg_container, &bytes);
    ck_assert_uint_eq(disk->geometry.sectors, 560);
    sample_close(disk);
}

TEST_EACH(an_unknown_layout_or_data_outside_the_file_is_refused, 2)
{
    struct buf bytes = sample_image(&apple_2mg_container, 35, 16);
    put_le32(bytes.data + (_i ? 0x0C : 0x18), 0x7FFFFFFF);
    ck_assert_int_eq(sample_refusal(&apple_2mg_container, &bytes, NULL), -EINVAL);
}
