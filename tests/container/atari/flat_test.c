#include "container/atari/medium.h"

static const struct layout {
    unsigned sector_size;
    size_t boot_stride, sector_4, length;
} single = {128, 128, 384, 92160}, layouts[] = {
                                       {128, 128, 384, 92160},
                                       {256, 128, 384, 183936}, /* short */
                                       {256, 128, 768, 184320}, /* padded */
                                       {256, 256, 768, 184320}, /* physical */
};

/* Appends 720 sectors, each filled with the low byte of its number. */
static void add_sectors(struct buf *out, const struct layout *layout)
{
    uint8_t *data = buf_extend(out, layout->length);
    for (size_t number = 1; number <= 3; number++) {
        memset(data + (number - 1) * layout->boot_stride, (int)number, 128);
    }
    for (size_t number = 4; number <= 720; number++) {
        memset(data + layout->sector_4 + (number - 4) * layout->sector_size, (uint8_t)number,
               layout->sector_size);
    }
}

static struct medium atr_of(const struct layout *layout, size_t claimed)
{
    struct medium medium = {0};
    uint8_t *header = buf_extend(&medium.bytes, 16);
    put_le16(header, 0x0296);
    put_le16(header + 2, claimed / 16);
    put_le16(header + 4, layout->sector_size);
    header[6] = (uint8_t)(claimed >> 20);
    add_sectors(&medium.bytes, layout);
    return medium;
}

static void expect_sectors(struct medium *medium, const struct layout *layout, uint32_t last)
{
    ck_assert_uint_eq(medium->disk->geometry.sectors, 720);
    for (uint32_t number = 1; number <= last; number++) {
        ck_assert(medium_holds(medium, number, number <= 3 ? 128 : layout->sector_size, (uint8_t)number));
    }
}

TEST_EACH(an_atr_is_read_and_written_in_the_layout_found, COUNT_OF(layouts))
{
    const struct layout *layout = &layouts[_i];
    struct medium medium = atr_of(layout, layout->length);
    ck_assert_int_eq(medium_open(&medium, &atr_container), 0);
    expect_sectors(&medium, layout, 720);
    memset(disk_edit(medium.disk, 2), 0xEE, layout->sector_size);
    memset(disk_edit(medium.disk, 3), 0xDD, layout->sector_size);
    ck_assert_int_eq(disk_commit(medium.disk, false, NULL), 0);
    memset(medium.bytes.data + 16 + 2 * layout->boot_stride, 0xEE, 128);
    memset(medium.bytes.data + 16 + layout->sector_4, 0xDD, layout->sector_size);
    ck_assert(memcmp(image_at(medium.image, 0, medium.bytes.size), medium.bytes.data, medium.bytes.size) ==
              0);
    medium_free(&medium);
}

TEST_EACH(an_xfd_has_the_same_layouts_and_converts_to_an_atr, COUNT_OF(layouts))
{
    const struct layout *layout = &layouts[_i];
    struct medium xfd = {0};
    struct medium atr = {0};
    add_sectors(&xfd.bytes, layout);
    ck_assert_int_eq(medium_open(&xfd, _i ? &xfd_double_container : &xfd_single_container), 0);
    expect_sectors(&xfd, layout, 720);
    ck_assert_int_eq(container_create(xfd.disk, "new.atr", &atr.bytes, NULL), 0);
    ck_assert_uint_eq(atr.bytes.size, _i ? 183952 : 92176);
    ck_assert_int_eq(medium_open(&atr, &atr_container), 0);
    expect_sectors(&atr, layout, 720);
    medium_free(&xfd);
    medium_free(&atr);
}

TEST_EACH(a_truncated_atr_keeps_its_layout_and_lacks_its_last_sectors, COUNT_OF(layouts))
{
    const struct layout *layout = &layouts[_i];
    struct medium medium = atr_of(layout, layout->length);
    struct buf out = {0};
    buf_resize(&medium.bytes, 16 + layout->sector_4 + 397 * layout->sector_size + 50);
    ck_assert_int_eq(medium_open(&medium, &atr_container), 0);
    expect_sectors(&medium, layout, 400);
    ck_assert_int_eq(disk_inspect(medium.disk, 400).state, SECTOR_MISSING);
    ck_assert_ptr_null(disk_replace(medium.disk, 400));
    ck_assert_ptr_nonnull(strstr(medium.disk->flaw, "truncated"));
    ck_assert_int_eq(container_create(medium.disk, "new.xfd", &out, NULL), -EINVAL);
    buf_free(&out);
    medium_free(&medium);
}

static const struct {
    size_t layout, claimed, junk;
} wrong_headers[] = {
    {0, 0, 0},      {0, 0xFFFFFF0, 0}, {0, 92176, 0},    {0, 92160, 112},
    {1, 184320, 0}, {3, 183936, 0},    {1, 183936, 128},
};

TEST_EACH(a_wrong_length_in_the_header_or_junk_at_the_end_does_no_harm, COUNT_OF(wrong_headers))
{
    const struct layout *layout = &layouts[wrong_headers[_i].layout];
    struct medium medium = atr_of(layout, wrong_headers[_i].claimed);
    buf_extend(&medium.bytes, wrong_headers[_i].junk);
    ck_assert_int_eq(medium_open(&medium, &atr_container), 0);
    expect_sectors(&medium, layout, 720);
    medium_free(&medium);
}

TEST(the_protect_bit_is_seen_and_a_change_clears_only_the_crc_flag)
{
    struct medium medium = atr_of(&single, single.length);
    memset(medium.bytes.data + 7, 0x83, 9);
    ck_assert_int_eq(medium_open(&medium, &atr_container), 0);
    ck_assert(medium.disk->write_protected);
    disk_edit(medium.disk, 9)[0] = 0;
    ck_assert_int_eq(disk_commit(medium.disk, false, NULL), 0);
    medium.bytes.data[15] = 0x81;
    ck_assert_mem_eq(image_at(medium.image, 0, 16), medium.bytes.data, 16);
    medium_free(&medium);
}

TEST(an_atr_without_sectors_of_a_known_size_is_refused)
{
    struct medium medium = atr_of(&single, single.length);
    put_le16(medium.bytes.data + 4, 0);
    ck_assert_int_eq(medium_open(&medium, &atr_container), -ENOTSUP);
    put_le16(medium.bytes.data + 4, 128);
    buf_resize(&medium.bytes, 16);
    ck_assert_int_eq(medium_open(&medium, &atr_container), -EINVAL);
    medium_free(&medium);
}

TEST_EACH(an_xfd_that_would_be_read_as_another_density_is_not_made, 2)
{
    struct geometry geometry = _i ? atari_geometry(400, 256) : atari_geometry(1440, 128);
    struct disk *disk = disk_blank(&geometry);
    struct buf out = {0};
    ck_assert_int_eq(container_create(disk, "new.xfd", &out, NULL), -EINVAL);
    buf_free(&out);
    disk_close(disk);
}
