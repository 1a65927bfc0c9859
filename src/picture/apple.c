#include "picture/apple.h"

#include <string.h>

enum {
    BYTE_DOTS = 7,
    DELAY_BIT = 0x80,
    HIRES_PIXELS = SCREEN_COLUMNS * BYTE_DOTS,
    WIDTH = 2 * HIRES_PIXELS,
    HEIGHT = 2 * SCREEN_ROWS,
    COLOUR_DOTS = 4,
};

enum colour {
    BLACK = 0,
    BLUE = 3,
    GREEN = 6,
    PURPLE = 9,
    ORANGE = 12,
    WHITE = 15,
};

/* By four dots of double hi-res, the first as bit 0. */
static const uint32_t palette[PICTURE_COLOURS] = {
    0x000000, 0x000099, 0x007722, 0x2222FF, 0x885500, 0xAAAAAA, 0x11DD00, 0x44FF99,
    0xDD0033, 0xDD22DD, 0x555555, 0x66AAFF, 0xFF6600, 0xFF9988, 0xFFFF00, 0xFFFFFF,
};

static const uint8_t *row_of(const uint8_t *page, size_t row)
{
    return page + row % 8 * 1024 + row / 8 % 8 * 128 + row / 64 * SCREEN_COLUMNS;
}

static bool is_lit(const uint8_t *row, int x)
{
    return x >= 0 && x < HIRES_PIXELS && (row[x / BYTE_DOTS] >> x % BYTE_DOTS & 1);
}

static enum colour lone_colour(const uint8_t *row, int x)
{
    if (row[x / BYTE_DOTS] & DELAY_BIT) {
        return x % 2 ? ORANGE : BLUE;
    }
    return x % 2 ? GREEN : PURPLE;
}

static enum colour hires_colour(const uint8_t *row, int x, bool mono)
{
    if (is_lit(row, x)) {
        return mono || is_lit(row, x - 1) || is_lit(row, x + 1) ? WHITE : lone_colour(row, x);
    }
    return !mono && is_lit(row, x - 1) && is_lit(row, x + 1) ? lone_colour(row, x - 1) : BLACK;
}

static void draw_hires_row(const uint8_t *file, size_t y, bool mono, uint8_t *out)
{
    const uint8_t *row = row_of(file, y);

    /* Each pixel is drawn a dot too wide, which fills the gap if the next byte is delayed. */
    for (int x = 0; x < HIRES_PIXELS; x++) {
        int first = 2 * x + (row[x / BYTE_DOTS] & DELAY_BIT ? 1 : 0);
        uint8_t colour = (uint8_t)hires_colour(row, x, mono);

        for (int dot = first; dot < MIN(first + 3, WIDTH); dot++) {
            out[dot] = colour;
        }
    }
}

static void draw_double_row(const uint8_t *file, size_t y, bool mono, uint8_t *out)
{
    const uint8_t *rows[] = {row_of(file, y), row_of(file + HIRES_PAGE_SIZE, y)};

    for (unsigned x = 0; x < WIDTH; x++) {
        unsigned byte = x / BYTE_DOTS;

        out[x] = rows[byte % 2][byte / 2] >> x % BYTE_DOTS & 1 ? WHITE : BLACK;
    }
    for (uint8_t *at = out; at < out + WIDTH && !mono; at += COLOUR_DOTS) {
        memset(at, (at[0] & 1) | (at[1] & 2) | (at[2] & 4) | (at[3] & 8), COLOUR_DOTS);
    }
}

static bool draw_rows(struct span file, void (*draw_row)(const uint8_t *, size_t, bool, uint8_t *), bool mono,
                      struct picture *picture)
{
    uint8_t *out = picture_start(picture, WIDTH, HEIGHT);

    memcpy(picture->palette, palette, sizeof palette);
    for (size_t y = 0; y < SCREEN_ROWS; y++, out += (size_t)2 * WIDTH) {
        draw_row(file.data, y, mono, out);
        memcpy(out + WIDTH, out, WIDTH);
    }
    return true;
}

static bool draw_hires(struct span file, struct picture *picture)
{
    return draw_rows(file, draw_hires_row, false, picture);
}

static bool draw_hires_mono(struct span file, struct picture *picture)
{
    return draw_rows(file, draw_hires_row, true, picture);
}

static bool draw_double(struct span file, struct picture *picture)
{
    return draw_rows(file, draw_double_row, false, picture);
}

static bool draw_double_mono(struct span file, struct picture *picture)
{
    return draw_rows(file, draw_double_row, true, picture);
}

#define PAGES(count) (size_t)((count)-1) * HIRES_PAGE_SIZE + HIRES_PAGE_LEAST, (size_t)(count)*HIRES_PAGE_SIZE

const struct picture_format hires_format = {"hires", "Apple hi-res", PAGES(1), draw_hires};
const struct picture_format hires_mono_format = {"hires-mono", "Apple hi-res, white on black", PAGES(1),
                                                 draw_hires_mono};
const struct picture_format double_hires_format = {"double-hires", "Apple double hi-res", PAGES(2),
                                                   draw_double};
const struct picture_format double_hires_mono_format = {
    "double-hires-mono", "Apple double hi-res, white on black", PAGES(2), draw_double_mono};

static bool page_is_picture(const uint8_t *page, enum picture_hint hint)
{
    uint8_t rows[SCREEN_SIZE];

    for (size_t i = 0; i < SCREEN_SIZE; i++) {
        rows[i] = row_of(page, i / SCREEN_COLUMNS)[i % SCREEN_COLUMNS] & (DELAY_BIT - 1);
    }
    return screen_is_picture(rows, hint);
}

const struct picture_format *apple_picture_format(struct span file, enum picture_hint hint)
{
    if (picture_size_fits(&hires_format, file.size)) {
        return page_is_picture(file.data, hint) ? &hires_format : NULL;
    }
    /* Both pages, since a game often has its title screen and then its code. */
    return picture_size_fits(&double_hires_format, file.size) && page_is_picture(file.data, hint) &&
                   page_is_picture(file.data + HIRES_PAGE_SIZE, hint)
               ? &double_hires_format
               : NULL;
}
