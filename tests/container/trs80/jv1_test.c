/* JV1 images, and what cannot be made into one. */
#include "container/trs80/specimen.h"

TEST(more_than_80_tracks_are_still_one_side)
{
    struct specimen s = specimen_make(&jv1_container, specimen_geometry(96, 1, false));

    ck_assert_uint_eq(s.bytes.size, 245760);
    ck_assert_int_eq(specimen_open(&s, &jv1_container), 0);
    ck_assert_uint_eq(s.disk->geometry.tracks, 96);
    ck_assert_uint_eq(s.disk->geometry.sides, 1);
    ck_assert(specimen_holds(&s, 959, (uint8_t)959));
    specimen_free(&s);
}

TEST(track_17_gets_the_directory_mark_in_other_containers)
{
    struct specimen s = specimen_make(&jv1_container, specimen_geometry(20, 1, false));

    ck_assert_int_eq(specimen_open(&s, &jv1_container), 0);
    ck_assert_int_eq(specimen_convert(&s, &jv3_container), 0);
    ck_assert_int_eq(specimen_convert(&s, &dmk_container), 0);
    for (uint32_t index = 0; index < 200; index++) {
        ck_assert_uint_eq(disk_inspect(s.disk, index).mark, index / 10 == 17 ? MARK_USER : MARK_DATA);
        ck_assert(specimen_holds(&s, index, (uint8_t)index));
    }
    ck_assert_int_eq(specimen_convert(&s, &jv1_container), 0);
    specimen_free(&s);
}

TEST(a_truncated_image_keeps_the_sectors_that_it_has)
{
    struct specimen s = specimen_make(&jv1_container, specimen_geometry(3, 1, false));

    s.bytes.size -= 600;
    ck_assert_int_eq(specimen_open(&s, &jv1_container), -ENODEV);
    s.bytes.data[1] = 0xFE;
    ck_assert_int_eq(specimen_open(&s, &jv1_container), 0);
    ck_assert(specimen_holds(&s, 26, 26));
    ck_assert_int_eq(specimen_state(&s, 27), SECTOR_MISSING);
    ck_assert_str_eq(s.disk->flaw, "the image ends in the middle of track 2");
    specimen_free(&s);
}

static const struct {
    size_t offset; /* in the headers of a JV3 */
    uint8_t value;
    const char *loss;
} losses[] = {
    {5, 0x80, "double density"},  {5, 0x10, "a second side"},   {5, 0x08, "bad CRCs"},
    {5, 0x20, "address marks"},   {5, 0x01, "not 256 bytes"},   {4, 0x40, "not numbered"},
    {4, 0x00, "with one number"}, {3, 0x03, "missing sectors"},
};

TEST_EACH(refuses_what_it_would_lose, COUNT_OF(losses))
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(3, 1, false));

    s.bytes.data[losses[_i].offset] = losses[_i].value;
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    ck_assert_int_eq(specimen_convert(&s, &jv1_container), -EINVAL);
    ck_assert_ptr_nonnull(strstr(s.error.text, losses[_i].loss));
    specimen_free(&s);
}
