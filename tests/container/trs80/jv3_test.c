/* JV3 images. The first three headers of a new single-density one are sectors 0, 5 and 1. */
#include "container/trs80/specimen.h"

enum {
    WRITABLE = 0x21FF,
    DATA = 0x2200,
};

TEST(a_new_image_has_interleaved_headers_and_ends_with_its_data)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(18, 1, false));

    ck_assert_mem_eq(s.bytes.data, "\0\0\0\0\5\0\0\1\0", 9);
    ck_assert_mem_eq(s.bytes.data + 510, "\x11\0\x20", 3);
    ck_assert(all_bytes(s.bytes.data + 540, DATA - 540, 0xFF));
    ck_assert_uint_eq(s.bytes.size, DATA + 180 * 256);
    ck_assert_uint_eq(s.bytes.data[DATA + 256], 5);
    specimen_free(&s);
}

TEST(a_large_disk_goes_on_in_a_second_block)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(82, 2, true));

    ck_assert_uint_eq(s.bytes.size, 2 * DATA + 2952 * 256);
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    specimen_write(&s, 2951, 0x77);
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    ck_assert(specimen_holds(&s, 2950, (uint8_t)2950));
    ck_assert(specimen_holds(&s, 2951, 0x77));
    specimen_free(&s);
}

TEST(a_free_header_still_owns_its_data)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(3, 1, false));

    memset(s.bytes.data + 3, 0xFF, 3);
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    ck_assert_int_eq(specimen_state(&s, 5), SECTOR_MISSING);
    ck_assert(specimen_holds(&s, 1, 1));
    specimen_free(&s);
}

TEST(writing_mends_a_bad_crc_and_keeps_the_other_flags)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(3, 1, false));

    s.bytes.data[5] = 0x4C;
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    ck_assert_int_eq(specimen_state(&s, 5), SECTOR_BAD_CRC);
    ck_assert_uint_eq(disk_inspect(s.disk, 5).mark, 0xF9);
    specimen_write(&s, 5, 0x77);
    ck_assert_uint_eq(s.bytes.data[5], 0x44);
    ck_assert(specimen_holds(&s, 5, 0x77));
    specimen_free(&s);
}

TEST(a_truncated_image_says_what_it_lacks)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(3, 1, false));

    s.bytes.size -= 300;
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    ck_assert_int_eq(specimen_state(&s, 29), SECTOR_MISSING);
    ck_assert(specimen_holds(&s, 28, 28));
    ck_assert_ptr_nonnull(strstr(s.disk->flaw, "2 sectors"));
    specimen_free(&s);
}

TEST(zeros_may_stand_for_free_headers)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(10, 1, false));

    memset(s.bytes.data + 300, 0, WRITABLE - 300);
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    ck_assert_uint_eq(s.disk->geometry.sectors, 100);
    ck_assert_str_eq(s.disk->flaw, "");
    specimen_free(&s);
}

TEST(conversion_keeps_protection_bad_crcs_and_stray_sectors)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(3, 1, false));
    struct buf original = {0};

    s.bytes.data[WRITABLE] = 0;
    s.bytes.data[5] = 0x68;
    memcpy(s.bytes.data + 87, "\2\x80\1", 3);
    s.bytes.size -= 128;
    buf_add(&original, s.bytes.data, s.bytes.size);
    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    ck_assert_int_eq(specimen_convert(&s, &dmk_container), 0);
    ck_assert(s.disk->write_protected);
    ck_assert_int_eq(specimen_convert(&s, &jv3_container), 0);
    ck_assert(span_equal(buf_span(&s.bytes), buf_span(&original)));
    buf_free(&original);
    specimen_free(&s);
}

TEST(zeros_and_text_are_no_image)
{
    struct specimen s = {0};

    buf_resize(&s.bytes, 20000);
    ck_assert_int_eq(specimen_open(&s, &jv3_container), -ENODEV);
    for (size_t i = 0; i < s.bytes.size; i++) {
        s.bytes.data[i] = (uint8_t)(' ' + i % 89);
    }
    ck_assert_int_eq(specimen_open(&s, &jv3_container), -ENODEV);
    specimen_free(&s);
}
