#include "text/charset.h"

#include "text/text.h"
#include "text/utf8.h"

static const struct charset_range ascii[] = {{0x20, 0x7E, ' '}, {0x09, 0x09, '\t'}};
static const struct charset_range high_ascii[] = {{0xA0, 0xFE, ' '}, {0x89, 0x89, '\t'}};

static const struct charset_range atascii[] = {
    {0x20, 0x5F, ' '},  {0x61, 0x7A, 'a'},  {0x7C, 0x7C, '|'},  {0x00, 0x00, U'♥'}, {0x01, 0x01, U'├'},
    {0x02, 0x02, U'▕'}, {0x03, 0x03, U'┘'}, {0x04, 0x04, U'┤'}, {0x05, 0x05, U'┐'}, {0x06, 0x06, U'╱'},
    {0x07, 0x07, U'╲'}, {0x08, 0x08, U'◢'}, {0x09, 0x09, U'▗'}, {0x0A, 0x0A, U'◣'}, {0x0B, 0x0B, U'▝'},
    {0x0C, 0x0C, U'▘'}, {0x0D, 0x0D, U'▔'}, {0x0E, 0x0E, U'▂'}, {0x0F, 0x0F, U'▖'}, {0x10, 0x10, U'♣'},
    {0x11, 0x11, U'┌'}, {0x12, 0x12, U'─'}, {0x13, 0x13, U'┼'}, {0x14, 0x14, U'●'}, {0x15, 0x15, U'▄'},
    {0x16, 0x16, U'▎'}, {0x17, 0x17, U'┬'}, {0x18, 0x18, U'┴'}, {0x19, 0x19, U'▌'}, {0x1A, 0x1A, U'└'},
    {0x1B, 0x1B, U'␛'}, {0x1C, 0x1C, U'↑'}, {0x1D, 0x1D, U'↓'}, {0x1E, 0x1E, U'←'}, {0x1F, 0x1F, U'→'},
    {0x60, 0x60, U'♦'}, {0x7B, 0x7B, U'♠'}, {0x7D, 0x7D, U'↰'}, {0x7E, 0x7E, U'◀'}, {0x7F, 0x7F, U'▶'},
};

/* Bits 0 to 5 of $80 to $BF light the cells of a 2 by 3 block. Unicode's sextants are in the same order, but
 * leave out the empty block and the three that it already had. */
static const struct charset_range trs80[] = {
    {0x20, 0x7E, ' '},     {0x09, 0x09, '\t'}, {0x81, 0x94, 0x1FB00}, {0x95, 0x95, U'▌'},
    {0x96, 0xA9, 0x1FB14}, {0xAA, 0xAA, U'▐'}, {0xAB, 0xBE, 0x1FB28}, {0xBF, 0xBF, U'█'},
};

#define RANGES(table) .ranges = (table), .range_count = COUNT_OF(table)

const struct charset apple_high_charset = {"Apple II", RANGES(high_ascii), .high = 0x80, .tab = 0x89,
                                           .has_controls = true};
const struct charset apple_low_charset = {"Apple II", RANGES(ascii), .tab = 0x09, .has_controls = true};
const struct charset atascii_charset = {"Atari", RANGES(atascii), .inverse = 0x80, .tab = 0x7F,
                                        .has_font_page = true};
const struct charset trs80_charset = {"TRS-80", RANGES(trs80), .tab = 0x09, .has_controls = true,
                                      .has_font_page = true};
const struct charset ascii_charset = {"ASCII", RANGES(ascii), .tab = 0x09, .has_controls = true};

uint32_t charset_shape(const struct charset *charset, uint8_t byte)
{
    for (size_t i = 0; i < charset->range_count; i++) {
        const struct charset_range *range = &charset->ranges[i];

        if (byte >= range->first && byte <= range->last) {
            return range->shape + byte - range->first;
        }
    }
    return 0;
}

int charset_byte(const struct charset *charset, uint32_t character)
{
    for (size_t i = 0; i < charset->range_count; i++) {
        const struct charset_range *range = &charset->ranges[i];

        if (character >= range->shape && character <= range->shape + range->last - range->first) {
            return (int)(range->first + character - range->shape);
        }
    }
    return character == '\t' ? charset->tab : -1;
}

static struct glyph glyph_of(const struct charset *charset, uint8_t byte, bool inverse)
{
    uint32_t shape = charset_shape(charset, byte);
    struct glyph glyph = {.text = "."};

    if (shape >= ' ') {
        utf8_encode(shape, (uint8_t *)glyph.text);
        glyph.inverse = inverse;
    }
    return glyph;
}

/* Below $80 the screen is inverse or flashing, with capitals in place of the control codes. Zero would be an
 * inverse @, but in a sector it nearly always means that nothing is there. */
struct glyph apple_glyph(uint8_t byte)
{
    bool is_capital = byte > 0 && byte < ' ';

    return glyph_of(&apple_low_charset, (uint8_t)(is_capital ? byte + '@' : byte & 0x7F), byte < 0x80);
}

struct glyph atari_glyph(uint8_t byte)
{
    return glyph_of(&atascii_charset, byte & 0x7F, byte >= 0x80);
}

struct glyph trs80_glyph(uint8_t byte)
{
    return glyph_of(&trs80_charset, byte, false);
}
