#include "container/trs80/specimen.h"

#include "container/ibm/cells.h"

enum {
    FIRST_TRACK = 1024,
    SIDE_SIZE = 12500,
    CYLINDER_SIZE = 49 * 512,
};

static const struct container *const hfe = &trs80_hfe_container;

static struct specimen make(unsigned tracks, unsigned sides, bool double_density)
{
    return specimen_make(hfe, specimen_geometry(tracks, sides, double_density));
}

/* A byte of side 0 of the first cylinder. */
static uint8_t *stored(struct specimen *s, size_t at)
{
    return s->bytes.data + FIRST_TRACK + at / 256 * 512 + at % 256;
}

/* The first cylinder's cells from `start` on, round the ring. */
static struct cells turned(struct specimen *s, size_t start)
{
    struct cells cells = {0};

    for (size_t i = 0; i < (size_t)SIDE_SIZE * 8; i++) {
        size_t at = (start + i) % ((size_t)SIDE_SIZE * 8);

        cells_add(&cells, *stored(s, at / 8) >> at % 8 & 1, 1);
    }
    return cells;
}

/* Replaces the first cylinder's side 0, which has room for a few more bytes. */
static void put_side(struct specimen *s, const uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at < size; at++) {
        *stored(s, at) = bytes[at];
    }
    put_le16(s->bytes.data + 514, 2 * size);
}

/* Makes it version 3, with these bytes put in at `at` in place of `replaced` others. */
static void put_opcodes(struct specimen *s, size_t at, const char *bytes, size_t size, size_t replaced)
{
    struct buf side = {0};

    for (size_t i = 0; i < get_le16(s->bytes.data + 514) / 2; i++) {
        buf_add(&side, bytes, i == at ? size : 0);
        buf_add(&side, stored(s, i), i < at || i >= at + replaced);
    }
    put_side(s, side.data, side.size);
    memcpy(s->bytes.data, "HXCHFEV3", 8);
    buf_free(&side);
}

/* Writes other bytes to every sector of the first track, and then their own, which must restore the image. */
static void assert_rewritable(struct specimen *s)
{
    struct buf before = {0};

    buf_add(&before, s->bytes.data, s->bytes.size);
    ck_assert_int_eq(specimen_open(s, hfe), 0);
    for (uint32_t index = 0; index < s->disk->geometry.track_sectors; index++) {
        ck_assert(specimen_holds(s, index, (uint8_t)index));
        specimen_write(s, index, (uint8_t)(0xF0 + index));
    }
    ck_assert_int_eq(specimen_open(s, hfe), 0);
    for (uint32_t index = 0; index < s->disk->geometry.track_sectors; index++) {
        ck_assert(specimen_holds(s, index, (uint8_t)(0xF0 + index)));
        specimen_write(s, index, (uint8_t)index);
    }
    ck_assert(span_equal(buf_span(&before), buf_span(&s->bytes)));
    buf_free(&before);
}

TEST(a_new_image_has_the_header_and_the_track_length_of_a_5_inch_drive)
{
    struct geometry geometry = specimen_geometry(40, 2, true);

    geometry.mixed_sectors = 10;
    struct specimen s = specimen_make(hfe, geometry);
    ck_assert_mem_eq(s.bytes.data, "HXCPICFE\0\x28\2\0\xFA\0\x2C\1\7\1\1\0\xFF\xFF\0\2\0\2\xFF", 27);
    ck_assert_mem_eq(s.bytes.data + 512, "\2\0\xA8\x61\x33\0\xA8\x61", 8);
    ck_assert_uint_eq(s.bytes.size, FIRST_TRACK + 40 * CYLINDER_SIZE);
    ck_assert_uint_eq(*stored(&s, 0), 0xAA);
    ck_assert_mem_eq(s.bytes.data + FIRST_TRACK + CYLINDER_SIZE, "\x49\x2A\x49\x2A", 4);
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert_uint_eq(s.disk->geometry.mixed_sectors, 10);
    ck_assert(specimen_holds(&s, 1439, 1439 % 256));
    specimen_free(&s);
}

TEST(long_tracks_get_the_rate_of_an_8_inch_drive)
{
    struct geometry geometry = specimen_geometry(2, 1, true);

    geometry.track_sectors = 30;
    geometry.sectors = 60;
    struct specimen s = specimen_make(hfe, geometry);
    ck_assert_uint_eq(get_le16(s.bytes.data + 12), 500);
    assert_rewritable(&s);
    specimen_free(&s);
}

TEST(sectors_are_read_and_written_at_any_cell_and_across_the_index)
{
    /* The index falls in a gap, in the first sync or mark, in the first ID, and in data. */
    static const size_t starts[] = {1, 7, 655, 700, 731, 790, 1403, 3001};

    for (size_t i = 0; i < 2 * COUNT_OF(starts); i++) {
        struct specimen s = make(2, 1, i % 2);
        struct cells cells = turned(&s, starts[i / 2]);

        put_side(&s, cells.bits.data, SIDE_SIZE);
        assert_rewritable(&s);
        cells_free(&cells);
        specimen_free(&s);
    }
}

TEST(a_write_changes_only_the_cells_of_the_data)
{
    struct specimen s = make(2, 2, true);
    struct specimen before = make(2, 2, true);
    size_t data = 2 * (32 + 15 + 7 + 22 + 15 + 1);

    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    specimen_write(&s, 0, 0x5B);
    for (size_t at = data; at < data + 2 * 258; at++) {
        *stored(&s, at) = *stored(&before, at);
    }
    *stored(&s, data + 2 * 258) |= 1;
    *stored(&before, data + 2 * 258) |= 1;
    ck_assert(span_equal(buf_span(&before.bytes), buf_span(&s.bytes)));
    specimen_free(&before);
    specimen_free(&s);
}

TEST(opcodes_inside_a_sector_are_stepped_over_and_kept)
{
    struct specimen s = make(2, 1, true);

    put_opcodes(&s, 500, "\x4F\x0F\x0F\x8F", 4, 0); /* a rate that looks like an opcode, nothing, the index */
    uint8_t byte = *stored(&s, 300);
    const char halves[] = {'\xCF', '\xA0', (char)(byte << 5), '\xCF', '\xC0', (char)(byte & 0xF8)};
    put_opcodes(&s, 300, halves, sizeof halves, 1); /* three cells, then five */
    assert_rewritable(&s);
    ck_assert_str_eq(s.disk->format, "hfe3");
    specimen_free(&s);
}

TEST(a_sector_with_weak_cells_or_without_its_mark_is_missing_and_cannot_be_written)
{
    for (int weak = 0; weak < 2; weak++) {
        struct specimen s = make(4, 1, true);

        put_opcodes(&s, weak ? 400 : 2 * (32 + 15 + 7 + 22 + 13), weak ? "\x2F" : "\x55", 1, 1);
        ck_assert_int_eq(specimen_open(&s, hfe), 0);
        ck_assert_int_eq(specimen_state(&s, 0), SECTOR_MISSING);
        ck_assert_ptr_null(disk_replace(s.disk, 0));
        ck_assert(specimen_holds(&s, 6, 6));
        specimen_free(&s);
    }
}

TEST(a_wrong_cell_is_a_bad_crc_which_a_conversion_keeps)
{
    struct specimen s = make(2, 1, false);

    *stored(&s, 400) ^= 0x08;
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert_int_eq(specimen_state(&s, 0), SECTOR_BAD_CRC);
    ck_assert_int_eq(specimen_convert(&s, &trs80_imd_container), 0);
    ck_assert_int_eq(specimen_convert(&s, hfe), 0);
    ck_assert_int_eq(specimen_state(&s, 0), SECTOR_BAD_CRC);
    ck_assert(specimen_holds(&s, 5, 5));
    specimen_free(&s);
}

TEST(single_density_may_slip_by_a_cell_inside_a_sector)
{
    struct specimen s = make(2, 1, false);
    struct cells late = turned(&s, 1);

    for (size_t at = 400; at < SIDE_SIZE; at++) {
        *stored(&s, at) = late.bits.data[at];
    }
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert(specimen_holds(&s, 0, 0));
    specimen_write(&s, 0, 0x77);
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert(specimen_holds(&s, 0, 0x77) && specimen_holds(&s, 5, 5));
    cells_free(&late);
    specimen_free(&s);
}

TEST(a_disk_on_every_other_cylinder_is_read_and_written_there)
{
    struct specimen s = make(8, 1, true);

    for (size_t cylinder = 8; cylinder-- > 0;) {
        memcpy(s.bytes.data + 512 + 8 * cylinder, s.bytes.data + 512 + 4 * cylinder, 4);
        memset(s.bytes.data + 512 + 8 * cylinder + 4, 0, 4);
    }
    s.bytes.data[9] = 16;
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert_uint_eq(s.disk->geometry.tracks, 8);
    specimen_write(&s, 130, 0xEE);
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert(specimen_holds(&s, 130, 0xEE) && specimen_holds(&s, 20, 20));
    specimen_free(&s);
}

TEST(a_track_that_carries_another_number_is_missing)
{
    struct specimen s = make(8, 1, true);

    memcpy(s.bytes.data + FIRST_TRACK + 5 * CYLINDER_SIZE, s.bytes.data + FIRST_TRACK + 4 * CYLINDER_SIZE,
           CYLINDER_SIZE);
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert_int_eq(specimen_state(&s, 5 * 18), SECTOR_MISSING);
    specimen_free(&s);
}

TEST(a_short_file_shared_blocks_and_write_protection_are_noticed)
{
    struct specimen s = make(8, 1, true);

    buf_resize(&s.bytes, FIRST_TRACK + 6 * CYLINDER_SIZE + 5000);
    s.bytes.data[20] = 0;
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert_str_eq(s.disk->flaw, "the image is cut short: it ends at track 6");
    ck_assert(s.disk->write_protected);
    put_le16(s.bytes.data + 512 + 4 * 4, 3);
    ck_assert_int_eq(specimen_open(&s, hfe), 0);
    ck_assert_str_eq(s.disk->flaw, "the image's list of tracks is damaged at track 4");
    specimen_free(&s);
}
