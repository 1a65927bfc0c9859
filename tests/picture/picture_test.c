#include "support/test.h"

#include <string.h>

#include "picture/apple.h"
#include "picture/atari.h"
#include "picture/formats.h"

static struct picture drawn(const struct picture_format *format, const uint8_t *file, size_t size)
{
    struct picture picture = {0};

    ck_assert_int_eq(picture_draw(format, (struct span){file, size}, &picture, NULL), 0);
    return picture;
}

/* `expected` has a hex digit for each pixel from (x, y) on. */
static void assert_pixels(const struct picture *picture, size_t x, size_t y, const char *expected)
{
    struct buf found = {0};

    for (size_t i = 0; expected[i]; i++) {
        buf_printf(&found, "%x", picture->pixels.data[y * picture->width + x + i]);
    }
    ck_assert_str_eq(buf_text(&found), expected);
    buf_free(&found);
}

static size_t hires_offset(size_t row)
{
    return (row & 7) << 10 | (((row >> 3 & 7) << 7) + (row >> 6) * 40);
}

TEST(each_format_is_listed_under_its_own_name)
{
    size_t i = 0;

    for (; picture_formats[i]; i++) {
        ck_assert_str_eq(picture_formats[i]->name, picture_format_names[i]);
    }
    ck_assert_ptr_null(picture_format_names[i]);
}

static const struct {
    uint8_t bytes[2];
    const char *colour;
    const char *mono;
} hires_cases[] = {
    {{0x05}, "99999900", "ff00ff00"},
    {{0x0A}, "0066666600", "00ff00ff00"},
    {{0x85}, "033333300", "0ff00ff00"},
    {{0x8A}, "000cccccc0", "000ff00ff0"},
    {{0x03}, "ffff00", "ffff00"},
    {{0x40, 0x81}, "000000000000fffff0", "000000000000fffff0"},
    {{0x00, 0x01}, "00000000000000660", "00000000000000ff0"},
};

TEST_EACH(a_hires_dot_takes_its_colour_from_its_place_and_its_neighbours, COUNT_OF(hires_cases))
{
    uint8_t file[HIRES_PAGE_LEAST] = {0};

    memcpy(file + 0x04A8, hires_cases[_i].bytes, 2); /* row 73 */
    struct picture colour = drawn(&hires_format, file, sizeof file);
    struct picture mono = drawn(&hires_mono_format, file, sizeof file);

    assert_pixels(&colour, 0, 146, hires_cases[_i].colour);
    assert_pixels(&colour, 0, 147, hires_cases[_i].colour);
    assert_pixels(&mono, 0, 146, hires_cases[_i].mono);
    buf_free(&colour.pixels);
    buf_free(&mono.pixels);
}

TEST(double_hires_takes_bytes_from_its_pages_by_turns)
{
    uint8_t file[2 * HIRES_PAGE_SIZE] = {[0] = 0xC1, [HIRES_PAGE_SIZE] = 0x07};
    struct picture colour = drawn(&double_hires_format, file, sizeof file);
    struct picture mono = drawn(&double_hires_mono_format, file, sizeof file);

    assert_pixels(&colour, 0, 0, "1111cccc33330000");
    assert_pixels(&mono, 0, 0, "f00000ffff00");
    buf_free(&colour.pixels);
    buf_free(&mono.pixels);
}

static const struct {
    const struct picture_format *format;
    size_t size;
    const char *pixels;
    uint32_t second_colour;
} atari_cases[] = {
    {&gr8_format, SCREEN_SIZE + 4, "00011011", 0xFFFFFF},
    {&gr9_format, SCREEN_SIZE, "1111bbbb", 0x111111},
    {&micropainter_format, SCREEN_SIZE, "00112233", 0x555555},
    {&micropainter_format, SCREEN_SIZE + 4, "00112233", 0x7B2E24},
};

TEST_EACH(an_atari_pixel_is_as_wide_as_it_has_bits, COUNT_OF(atari_cases))
{
    uint8_t file[SCREEN_SIZE + 4] = {[41] = 0x1B, [SCREEN_SIZE + 1] = 0x35};
    struct picture picture = drawn(atari_cases[_i].format, file, atari_cases[_i].size);

    assert_pixels(&picture, 8, 1, atari_cases[_i].pixels);
    ck_assert_uint_eq(picture.palette[1], atari_cases[_i].second_colour);
    buf_free(&picture.pixels);
}

#define KOALA(packing)                                                                                       \
    0xFF, 0x80, 0xC9, 0xC7, 21, 0, 1, packing, 0x0E, 0, 40, 0, 192, 2, 4, 6, 8, 10, 0, 0, 0, 0

TEST(koala_fills_a_column_even_rows_first_and_stops_when_the_screen_is_full)
{
    const uint8_t file[] = {KOALA(1), 0x82, 0x1B, 0xE4, 94, 0x00, 1, 0x55, 0, 0xFF, 0xFF, 0xAA, 1, 0};
    struct picture picture = drawn(&koala_format, file, sizeof file);

    assert_pixels(&picture, 0, 0, "0011223322");
    assert_pixels(&picture, 0, 1, "11111111");
    assert_pixels(&picture, 0, 2, "33221100");
    assert_pixels(&picture, 318, 191, "22");
    ck_assert(picture.palette[0] == 0xAAAAAA && picture.palette[3] == 0x666666 && !picture.cut_short);
    buf_free(&picture.pixels);
}

TEST(what_a_koala_file_lacks_is_chequered)
{
    const uint8_t file[] = {KOALA(2), 0x85, 0xFF};
    struct picture picture = drawn(&koala_format, file, sizeof file);

    assert_pixels(&picture, 0, 0, "3333333344445555");
    ck_assert(picture.cut_short);
    buf_free(&picture.pixels);
}

TEST(a_file_that_cannot_be_in_the_format_is_refused)
{
    static const uint8_t zeros[2 * HIRES_PAGE_SIZE];
    struct picture picture = {0};

    ck_assert_int_eq(picture_draw(&gr8_format, (struct span){zeros, SCREEN_SIZE - 1}, &picture, NULL),
                     -EINVAL);
    ck_assert_int_eq(picture_draw(&hires_format, (struct span){zeros, sizeof zeros}, &picture, NULL),
                     -EINVAL);
    ck_assert_int_eq(picture_draw(&koala_format, (struct span){zeros, 100}, &picture, NULL), -EINVAL);
    ck_assert_uint_eq(picture.pixels.size, 0);
}

enum filling {
    RINGS,
    BARS,
    NOISE,
    BLANK,
    SPECKS,
    TABLE,
    CODE_THEN_ZEROS,
    FILLINGS,
};

static void fill_page(enum filling filling, uint8_t *page)
{
    uint64_t seed = 1;

    for (size_t i = 0; i < HIRES_PAGE_SIZE; i++) {
        bool random = filling == NOISE || (filling == TABLE && i < 256) ||
                      (filling == CODE_THEN_ZEROS && i < 3000) || (filling == SPECKS && i % 1024 == 0);

        page[i] = random ? (uint8_t)test_random(&seed) : filling == TABLE ? page[i - 256] : 0;
    }
    for (size_t i = 0; i < SCREEN_SIZE && filling <= BARS; i++) {
        size_t x = i % SCREEN_COLUMNS;
        size_t y = i / SCREEN_COLUMNS;

        page[hires_offset(y) + x] = (filling == BARS ? x / 10 : (49 * x * x + y * y) / 9000) % 2 ? 0x7F : 0;
    }
}

TEST_EACH(only_a_drawing_is_taken_for_hires, FILLINGS)
{
    uint8_t pages[2 * HIRES_PAGE_SIZE];
    struct span one = {pages, HIRES_PAGE_SIZE};
    struct span both = {pages, sizeof pages};

    fill_page((enum filling)_i, pages);
    ck_assert_ptr_eq(apple_picture_format(one, HINT_LIKELY), _i <= BARS ? &hires_format : NULL);
    ck_assert_ptr_eq(apple_picture_format(one, HINT_STATED), &hires_format);
    fill_page(RINGS, pages + HIRES_PAGE_SIZE);
    ck_assert_ptr_eq(apple_picture_format(both, HINT_LIKELY), _i <= BARS ? &double_hires_format : NULL);
}

TEST_EACH(an_atari_screen_with_no_name_is_told_by_its_grain, 3)
{
    const struct picture_format *formats[] = {&gr8_format, &micropainter_format, &gr9_format};
    unsigned bits = 1U << _i;
    uint8_t file[SCREEN_SIZE] = {0};
    struct span span = {file, sizeof file};

    for (unsigned at = 0; at < SCREEN_SIZE * 8; at += bits) {
        unsigned x = at % 320;
        unsigned y = at / 320;
        unsigned value = (x * x + y * y) / 7001 % (1U << bits);

        file[at / 8] |= (uint8_t)(value << (8 - bits - at % 8));
    }
    ck_assert_ptr_eq(atari_picture_format(span, "", false), formats[_i]);
    ck_assert_ptr_eq(atari_picture_format(span, "gr9", false), &gr9_format);
    ck_assert_ptr_null(atari_picture_format(span, "", true));
}

TEST(noise_is_no_atari_picture)
{
    struct buf noise = {0};

    test_fill(&noise, SCREEN_SIZE + 4, 1);
    ck_assert_ptr_null(atari_picture_format(buf_span(&noise), "PIC", false));
    buf_free(&noise);
}
