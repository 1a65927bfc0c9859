#include "picture/atari.h"

#include <string.h>
#include <strings.h>

#include "base/bytes.h"
#include "picture/likeness.h"

enum {
    WIDTH = SCREEN_COLUMNS * 8,
    REGISTERS = 4, /* colours of a picture with two bits a pixel */
    WHITE = 0xFFFFFF,
    GREY_STEP = 0x111111,

    /* The chequers where a file has ended. */
    MISSING_COLOUR = REGISTERS,
    CHEQUER_SIZE = 4,
};

enum koala {
    KOALA_LAST_OFFSET = 4, /* of the header's last byte */
    KOALA_PACKING = 7,
    KOALA_SHAPE = 8,
    KOALA_PLAYFIELDS = 13,
    KOALA_BACKGROUND = 17,
    KOALA_LEAST = 22,
    KOALA_MOST = 3 * SCREEN_SIZE, /* more than the worst packing takes */

    UNPACKED = 0,
    BY_COLUMNS = 1,
    BY_ROWS = 2,

    LITERAL_BIT = 0x80,
};

/* 255 times what each hue adds to red, green and blue: a chroma of 0.2 at 24 * hue - 57 degrees in YIQ. */
static const int8_t tints[16][3] = {
    {0, 0, 0},      {24, 6, -95},   {43, -9, -69},   {55, -22, -32}, {58, -32, 11}, {50, -36, 52},
    {34, -34, 84},  {12, -26, 101}, {-12, -14, 101}, {-34, 1, 84},   {-50, 16, 52}, {-58, 27, 11},
    {-55, 34, -32}, {-43, 35, -69}, {-24, 30, -95},  {0, 20, -104},
};

/* A colour register has a hue and a luminance, whose lowest bit is not wired. */
static uint32_t register_colour(uint8_t value)
{
    uint32_t colour = 0;

    for (size_t i = 0; i < COUNT_OF(tints[0]); i++) {
        int level = (value & 0x0E) * 0x11 + tints[value >> 4][i];

        colour = colour << 8 | (uint32_t)MAX(0, MIN(level, UINT8_MAX));
    }
    return colour;
}

/* A pixel is as wide as it has bits. The palette is greys. */
static bool draw_screen(const uint8_t *screen, unsigned bits, struct picture *picture)
{
    uint8_t *out = picture_start(picture, WIDTH, SCREEN_ROWS);
    unsigned most = (1U << bits) - 1;

    for (unsigned value = 0; value <= most; value++) {
        picture->palette[value] = WHITE / most * value;
    }
    for (unsigned at = 0; at < WIDTH * SCREEN_ROWS; at++) {
        out[at] = (uint8_t)((unsigned)screen[at / 8] >> (8 - bits - (at % 8 & ~(bits - 1))) & most);
    }
    return true;
}

static bool draw_gr8(struct span file, struct picture *picture)
{
    return draw_screen(file.data, 1, picture);
}

static bool draw_gr9(struct span file, struct picture *picture)
{
    return draw_screen(file.data, 4, picture);
}

/* Some programs pad a screen with zeros, which as colours would hide it. */
static unsigned count_registers(struct span file)
{
    unsigned distinct = 0;

    for (size_t i = 0; i < REGISTERS && file.size >= SCREEN_SIZE + REGISTERS; i++) {
        distinct += !memchr(file.data + SCREEN_SIZE, file.data[SCREEN_SIZE + i], i);
    }
    return distinct;
}

static bool draw_micropainter(struct span file, struct picture *picture)
{
    draw_screen(file.data, 2, picture);
    for (size_t i = 0; i < REGISTERS && count_registers(file) > 1; i++) {
        picture->palette[i] = register_colour(file.data[SCREEN_SIZE + i]);
    }
    return true;
}

/* Where a Koala picture's records start, or 0 if it is none. */
static size_t koala_start(struct span file)
{
    static const uint8_t magic[] = {0xFF, 0x80, 0xC9, 0xC7};
    static const uint8_t shape[] = {0x0E, 0, SCREEN_COLUMNS, 0, SCREEN_ROWS}; /* ANTIC mode and window */

    if (file.size < KOALA_LEAST || memcmp(file.data, magic, sizeof magic) != 0 ||
        memcmp(file.data + KOALA_SHAPE, shape, sizeof shape) != 0 || file.data[KOALA_PACKING] > BY_ROWS) {
        return 0;
    }
    size_t start = get_le16(file.data + KOALA_LAST_OFFSET) + 1U;
    return start >= KOALA_LEAST && start < file.size ? start : 0;
}

/* Gives how many bytes the records hold, up to a screen's. */
static size_t unpack(const uint8_t *at, const uint8_t *end, uint8_t out[SCREEN_SIZE])
{
    size_t size = 0;

    while (size < SCREEN_SIZE && end - at >= 2) {
        bool literal = *at & LITERAL_BIT;
        size_t count = *at++ & (LITERAL_BIT - 1);

        if (count == 0 && end - at <= 2) {
            break;
        }
        if (count == 0) {
            count = get_be16(at);
            at += 2;
        }
        for (; count > 0 && size < SCREEN_SIZE && at < end; count--) {
            out[size++] = literal ? *at++ : *at;
        }
        at += !literal;
    }
    return size;
}

/* Where on the screen an unpacked byte goes. A column has its even rows first. */
static size_t koala_place(uint8_t packing, size_t index)
{
    size_t twice = index % SCREEN_ROWS * 2;

    return packing == BY_COLUMNS
               ? (twice % SCREEN_ROWS + twice / SCREEN_ROWS) * SCREEN_COLUMNS + index / SCREEN_ROWS
               : index;
}

static void mark_missing(struct picture *picture, size_t place)
{
    for (size_t at = place * 8; at < place * 8 + 8; at++) {
        picture->pixels.data[at] =
            (uint8_t)(MISSING_COLOUR + (at / CHEQUER_SIZE + at / WIDTH / CHEQUER_SIZE) % 2);
    }
    picture->palette[MISSING_COLOUR] = 0xFF00FF;
    picture->palette[MISSING_COLOUR + 1] = 8 * GREY_STEP;
    picture->cut_short = true;
}

static bool draw_koala(struct span file, struct picture *picture)
{
    uint8_t unpacked[SCREEN_SIZE];
    uint8_t screen[SCREEN_SIZE] = {0};
    size_t start = koala_start(file);

    if (start == 0) {
        return false;
    }
    uint8_t packing = file.data[KOALA_PACKING];
    const uint8_t *bytes = packing == UNPACKED ? file.data + start : unpacked;
    size_t size = packing == UNPACKED ? MIN(file.size - start, (size_t)SCREEN_SIZE)
                                      : unpack(file.data + start, file.data + file.size, unpacked);

    for (size_t i = 0; i < size; i++) {
        screen[koala_place(packing, i)] = bytes[i];
    }
    draw_screen(screen, 2, picture);
    for (size_t i = 0; i < REGISTERS; i++) {
        picture->palette[i] =
            register_colour(file.data[i == 0 ? KOALA_BACKGROUND : KOALA_PLAYFIELDS + i - 1]);
    }
    for (size_t i = size; i < SCREEN_SIZE; i++) {
        mark_missing(picture, koala_place(packing, i));
    }
    return true;
}

const struct picture_format gr8_format = {"gr8", "Atari GRAPHICS 8", SCREEN_SIZE, SCREEN_SIZE + REGISTERS,
                                          draw_gr8};
const struct picture_format gr9_format = {"gr9", "Atari GRAPHICS 9", SCREEN_SIZE, SCREEN_SIZE + REGISTERS,
                                          draw_gr9};
const struct picture_format micropainter_format = {"micropainter", "Atari MicroPainter", SCREEN_SIZE,
                                                   SCREEN_SIZE + REGISTERS, draw_micropainter};
const struct picture_format koala_format = {"koala", "Atari Koala, Micro Illustrator", KOALA_LEAST,
                                            KOALA_MOST, draw_koala};

/* How often a screen's bits change. */
struct grain {
    unsigned planes[4]; /* each bit of a nibble, from the highest, against the next nibble's */
    unsigned pairs[2];  /* two bits against the next two: on the bounds of wide pixels, and astride them */
};

static struct grain grain_of(const uint8_t *screen)
{
    struct grain grain = {0};

    for (size_t i = 0; i + 1 < SCREEN_SIZE; i++) {
        unsigned bits = get_be16(screen + i);
        unsigned by_nibble = bits ^ bits << 4;
        unsigned by_pair = bits ^ bits << 2;

        for (unsigned bit = 0; bit < 8; bit++) {
            grain.planes[bit % 4] += by_nibble >> (15 - bit) & 1;
            grain.pairs[bit % 2] += (by_pair >> (14 - bit) & 3) != 0;
        }
    }
    return grain;
}

static bool is_within(unsigned a, unsigned b, unsigned percent)
{
    return MIN(a, b) * 100 >= MAX(a, b) * (100 - percent);
}

/* In GR.8 all bits are alike. Wider pixels give each bit a part of its own, and in a grey level a lower bit
 * changes more often than a higher one. */
static const struct picture_format *format_by_grain(const uint8_t *screen)
{
    struct grain grain = grain_of(screen);
    const unsigned *planes = grain.planes;
    unsigned high = planes[0] + planes[2];
    unsigned low = planes[1] + planes[3];

    if (planes[0] < planes[1] && planes[0] * 3 < planes[2] * 2 && planes[1] * 4 < planes[3] * 3) {
        return &gr9_format;
    }
    if (!is_within(planes[0] + planes[1], planes[2] + planes[3], 15)) {
        return NULL;
    }
    if (is_within(high, low, 6) && is_within(grain.pairs[0], grain.pairs[1], 4)) {
        return &gr8_format;
    }
    return is_within(high, low, 12) && is_within(grain.pairs[0], grain.pairs[1], 10) ? NULL
                                                                                     : &micropainter_format;
}

const struct picture_format *atari_picture_format(struct span file, const char *extension, bool is_text)
{
    static const struct {
        const char *extension;
        const struct picture_format *format;
    } stated[] = {{"GR8", &gr8_format}, {"GR9", &gr9_format}, {"MIC", &micropainter_format}};

    if (picture_size_fits(&koala_format, file.size) && koala_start(file) > 0) {
        return &koala_format;
    }
    if (!picture_size_fits(&gr8_format, file.size)) {
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(stated); i++) {
        if (strcasecmp(extension, stated[i].extension) == 0) {
            return stated[i].format;
        }
    }
    if (is_text ||
        !screen_is_picture(file.data, strcasecmp(extension, "PIC") == 0 ? HINT_LIKELY : HINT_NONE)) {
        return NULL;
    }
    const struct picture_format *format = format_by_grain(file.data);
    return format != &gr9_format && count_registers(file) > 2 ? &micropainter_format : format;
}
