/* DMK images. */
#include "container/trs80/specimen.h"

enum {
    HEADER = 16,
    CYLINDERS = 1,
    FLAGS = 4,
    SINGLE_DATA = 7 + 11 + 6 + 1, /* from an ID field to its data */
    DOUBLE_DATA = 7 + 22 + 12 + 3 + 1,
};

static size_t track_size(const struct specimen *s)
{
    return get_le16(s->bytes.data + 2);
}

static uint8_t *stored_track(const struct specimen *s, size_t track)
{
    return s->bytes.data + HEADER + track * track_size(s);
}

static uint8_t *id_field(const struct specimen *s, size_t track, size_t slot)
{
    return stored_track(s, track) + (get_le16(stored_track(s, track) + 2 * slot) & 0x3FFF);
}

static struct specimen mixed_specimen(void)
{
    struct geometry geometry = specimen_geometry(4, 2, true);

    geometry.mixed_sectors = 10;
    return specimen_make(&dmk_container, geometry);
}

TEST(id_fields_have_the_crcs_of_a_real_controller)
{
    struct specimen single = specimen_make(&dmk_container, specimen_geometry(2, 1, false));
    struct geometry geometry = {FAMILY_TRS80,          2, 1, 9, 1, .sectors = 18, .sector_size = 512,
                                .double_density = true};
    struct specimen pc = specimen_make(&dmk_container, geometry);

    ck_assert_mem_eq(single.bytes.data, "\0\2\xC0\x0C\x50", 5);
    ck_assert_mem_eq(id_field(&single, 0, 0), "\xFE\0\0\0\1\xF1\xD3", 7);
    ck_assert_mem_eq(id_field(&pc, 0, 0) - 3, "\xA1\xA1\xA1\xFE\0\0\1\2\xCA\x6F", 10);
    ck_assert_int_eq(specimen_open(&pc, &dmk_container), 0);
    ck_assert_uint_eq(pc.disk->geometry.sector_size, 512);
    ck_assert_uint_eq(pc.disk->geometry.first_sector, 1);
    specimen_free(&single);
    specimen_free(&pc);
}

TEST(a_single_density_track_0_is_short_and_doubled)
{
    struct specimen s = mixed_specimen();

    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert_uint_eq(s.disk->geometry.mixed_sectors, 10);
    ck_assert(specimen_holds(&s, 9, 9) && !disk_inspect(s.disk, 9).double_density);
    ck_assert_int_eq(specimen_state(&s, 10), SECTOR_ABSENT);
    ck_assert(specimen_holds(&s, 46, 46) && disk_inspect(s.disk, 46).double_density);
    specimen_write(&s, 0, 0x77);
    ck_assert(all_bytes(id_field(&s, 0, 0) + (size_t)2 * SINGLE_DATA, 512, 0x77));
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert(specimen_holds(&s, 0, 0x77));
    specimen_free(&s);
}

TEST(a_write_changes_only_the_data_and_its_crc)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(18, 1, true));
    size_t start = (size_t)(id_field(&s, 17, 0) - s.bytes.data) + DOUBLE_DATA;
    struct buf before = {0};

    buf_add(&before, s.bytes.data, s.bytes.size);
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    specimen_write(&s, 17 * 18, 0x77);
    ck_assert_uint_eq(s.bytes.data[start - 1], MARK_DELETED);
    ck_assert(specimen_holds(&s, 17 * 18, 0x77));
    memcpy(before.data + start, s.bytes.data + start, 258);
    ck_assert(span_equal(buf_span(&before), buf_span(&s.bytes)));
    buf_free(&before);
    specimen_free(&s);
}

TEST_EACH(a_bad_crc_can_be_salvaged_and_mended, 2)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(4, 1, false));

    id_field(&s, 1, 0)[_i ? 5 : SINGLE_DATA + 256] ^= 1;
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert_int_eq(specimen_state(&s, 10), SECTOR_BAD_CRC);
    ck_assert(all_bytes(disk_salvage(s.disk, 10), 256, 10));
    specimen_write(&s, 10, 0x77);
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert(specimen_holds(&s, 10, 0x77));
    specimen_free(&s);
}

TEST_EACH(every_data_address_mark_reads, 4)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(4, 1, false));

    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    disk_set_mark(s.disk, 12, (uint8_t)(0xF8 + _i));
    specimen_write(&s, 12, 0x77);
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert(specimen_holds(&s, 12, 0x77));
    ck_assert_int_eq(disk_inspect(s.disk, 12).mark, 0xF8 + _i);
    specimen_free(&s);
}

TEST(unformatted_sides_and_tracks_are_no_part_of_the_disk)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(6, 2, true));

    for (size_t track = 0; track < 12; track++) {
        if (track % 2 || track == 10) {
            memset(stored_track(&s, track), 0, track_size(&s));
        }
    }
    s.bytes.size -= track_size(&s);
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert_uint_eq(s.disk->geometry.sides, 1);
    ck_assert_uint_eq(s.disk->geometry.tracks, 5);
    ck_assert_str_eq(s.disk->flaw, "");
    ck_assert(specimen_holds(&s, 18, 36));
    specimen_free(&s);
}

/* Two sides over one, doubled bytes over single ones, too few cylinders and far too many. */
static const uint8_t lies[][2] = {{FLAGS, 0x40}, {FLAGS, 0x10}, {CYLINDERS, 2}, {CYLINDERS, 255}};

TEST_EACH(the_tracks_count_for_more_than_the_header, COUNT_OF(lies))
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(8, 1, false));

    s.bytes.data[lies[_i][0]] = lies[_i][1];
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert_uint_eq(s.disk->geometry.sectors, 80);
    ck_assert(specimen_holds(&s, 79, 79));
    specimen_free(&s);
}

TEST(a_disk_read_in_an_80_track_drive_lies_on_every_other_cylinder)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(5, 1, true));

    buf_extend(&s.bytes, 5 * track_size(&s));
    s.bytes.data[CYLINDERS] = 10;
    for (size_t track = 9; track > 0; track--) {
        memcpy(stored_track(&s, track), stored_track(&s, track / 2), track_size(&s));
    }
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert_uint_eq(s.disk->geometry.tracks, 5);
    ck_assert(specimen_holds(&s, 89, 89));
    specimen_free(&s);
}

TEST(a_truncated_track_keeps_its_whole_sectors)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(5, 1, false));

    s.bytes.size = (size_t)(id_field(&s, 4, 2) - s.bytes.data) + 100;
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert(specimen_holds(&s, 45, 45));
    ck_assert_int_eq(specimen_state(&s, 41), SECTOR_MISSING);
    ck_assert_ptr_nonnull(strstr(s.disk->flaw, "cut short"));
    specimen_free(&s);
}

TEST(a_sector_that_is_there_twice_is_written_twice)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(4, 1, false));

    memcpy(id_field(&s, 1, 9), id_field(&s, 1, 0), SINGLE_DATA + 258);
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    specimen_write(&s, 10, 0x77);
    ck_assert_mem_eq(id_field(&s, 1, 9), id_field(&s, 1, 0), SINGLE_DATA + 258);
    ck_assert_uint_eq(id_field(&s, 1, 9)[SINGLE_DATA], 0x77);
    specimen_free(&s);
}

TEST(jv3_is_refused_a_sector_of_another_track)
{
    struct specimen s = specimen_make(&dmk_container, specimen_geometry(6, 1, false));

    memcpy(id_field(&s, 5, 0), id_field(&s, 4, 0), 7);
    ck_assert_int_eq(specimen_open(&s, &dmk_container), 0);
    ck_assert_int_eq(specimen_convert(&s, &jv3_container), -EINVAL);
    ck_assert_ptr_nonnull(strstr(s.error.text, "another track"));
    specimen_free(&s);
}

TEST(an_unformatted_disk_is_refused_as_one)
{
    struct specimen s = mixed_specimen();

    memset(s.bytes.data + HEADER, 0, s.bytes.size - HEADER);
    ck_assert_int_eq(specimen_open(&s, &dmk_container), -ENOTSUP);
    ck_assert_ptr_nonnull(strstr(s.error.text, "unformatted"));
    specimen_free(&s);
}
