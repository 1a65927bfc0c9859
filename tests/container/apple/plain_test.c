#include "container/apple/sample.h"

#include "base/bytes.h"

static const struct {
    const struct container *container;
    unsigned tracks, sectors;
} shapes[] = {
    {&apple_do_container, 35, 16},  {&apple_do_container, 50, 16},  {&apple_po_container, 40, 16},
    {&apple_d13_container, 35, 13}, {&apple_2mg_container, 40, 16}, {&apple_2mg_container, 35, 13},
    {&apple_nib_container, 35, 16}, {&apple_nib_container, 37, 16}, {&apple_nib_container, 35, 13},
    {&apple_woz_container, 35, 16}, {&apple_woz_container, 40, 16}, {&apple_woz_container, 35, 13},
};

TEST_EACH(every_container_gives_back_its_sectors_and_takes_a_write, COUNT_OF(shapes))
{
    struct buf bytes = sample_image(shapes[_i].container, shapes[_i].tracks, shapes[_i].sectors);
    struct disk *disk = sample_open(shapes[_i].container, &bytes);
    ck_assert_uint_eq(disk->geometry.tracks, shapes[_i].tracks);
    ck_assert_uint_eq(disk->geometry.track_sectors, shapes[_i].sectors);
    ck_assert_str_eq(disk->flaw, "");
    ck_assert_uint_eq(sample_count_intact(disk), disk->geometry.sectors);

    sample_write(disk, 100, 7);
    ck_assert(sample_holds(disk, 100, 7));
    disk = sample_reopen(disk);
    ck_assert(sample_holds(disk, 100, 7));
    ck_assert_uint_eq(sample_count_intact(disk), disk->geometry.sectors - 1);
    sample_close(disk);
}

TEST(prodos_order_reverses_all_but_the_first_and_last_sector)
{
    struct buf bytes = sample_image(&apple_po_container, 35, 16);
    struct disk *disk = sample_open(&apple_do_container, &bytes);
    ck_assert(sample_holds(disk, 0, 0) && sample_holds(disk, 15, 15));
    ck_assert(sample_holds(disk, 1, 14) && sample_holds(disk, 4, 11));
    sample_close(disk);
}

TEST(a_truncated_image_opens_with_its_last_sectors_missing)
{
    struct buf bytes = sample_image(&apple_do_container, 35, 16);
    buf_resize(&bytes, 400 * 256 + 17);
    struct disk *disk = sample_open(&apple_do_container, &bytes);
    ck_assert_uint_eq(disk->geometry.tracks, 35);
    ck_assert_uint_eq(sample_count_intact(disk), 400);
    ck_assert_int_eq(disk_inspect(disk, 400).state, SECTOR_MISSING);
    ck_assert_str_eq(disk->flaw, "the image is cut short at track 25");

    struct error error;
    ck_assert_int_eq(apple_po_container.create(disk, &bytes, &error), -EINVAL);
    ck_assert_ptr_nonnull(strstr(error.text, "track 25 sector 0"));
    buf_free(&bytes);
    sample_close(disk);
}

TEST_EACH(a_trailer_or_a_macbinary_header_is_passed_over, 2)
{
    struct buf sectors = sample_image(&apple_do_container, 35, 16);
    struct buf bytes = {0};
    if (_i == 1) {
        uint8_t *header = buf_extend(&bytes, 128);
        header[1] = 4;
        put_be32(header + 83, sectors.size);
    }
    buf_add(&bytes, sectors.data, sectors.size);
    buf_extend(&bytes, 128);
    buf_free(&sectors);
    struct disk *disk = sample_open(&apple_do_container, &bytes);
    ck_assert_uint_eq(disk->geometry.tracks, 35);
    ck_assert_uint_eq(sample_count_intact(disk), 560);
    sample_close(disk);
}

static const struct {
    const struct container *container;
    unsigned tracks, sectors;
} misfits[] = {
    {&apple_do_container, 35, 13},  {&apple_po_container, 35, 13},  {&apple_d13_container, 35, 16},
    {&apple_nib_container, 41, 16}, {&apple_woz_container, 50, 16}, {&apple_2mg_container, 41, 13},
    {&apple_d13_container, 40, 13},
};

TEST_EACH(a_disk_that_does_not_fit_is_refused, COUNT_OF(misfits))
{
    struct geometry geometry = apple_geometry(misfits[_i].tracks, misfits[_i].sectors);
    struct disk *disk = disk_blank(&geometry);
    struct buf bytes = {0};
    ck_assert_int_eq(misfits[_i].container->create(disk, &bytes, NULL), -EINVAL);
    buf_free(&bytes);
    disk_close(disk);
}
