#include "text/charset.h"

#include "text/text.h"
#include "text/utf8.h"

/* Shapes that are consecutive in Unicode. */
#define FOUR(first) (first), (first) + 1, (first) + 2, (first) + 3
#define TWENTY(first)                                                                                        \
    FOUR(first), FOUR((first) + 4), FOUR((first) + 8), FOUR((first) + 12), FOUR((first) + 16)
#define BLANK_TO_UNDERSCORE TWENTY(' '), TWENTY(' ' + 20), TWENTY(' ' + 40), FOUR(' ' + 60)
#define SMALL_LETTERS TWENTY('a'), FOUR('u'), 'y', 'z'
#define PRINTABLE BLANK_TO_UNDERSCORE, '`', SMALL_LETTERS, FOUR('{')

/* clang-format off */
static const uint32_t ascii[CHARSET_SIZE] = {[0x09] = '\t', [0x20] = PRINTABLE};
static const uint32_t high_ascii[CHARSET_SIZE] = {[0x89] = '\t', [0xA0] = PRINTABLE};

static const uint32_t atascii[CHARSET_SIZE] = {
    [0x00] = U'♥', U'├', U'▕', U'┘', U'┤', U'┐', U'╱', U'╲', U'◢', U'▗', U'◣', U'▝', U'▘', U'▔', U'▂', U'▖',
    [0x10] = U'♣', U'┌', U'─', U'┼', U'●', U'▄', U'▎', U'┬', U'┴', U'▌', U'└', U'␛', U'↑', U'↓', U'←', U'→',
    [0x20] = BLANK_TO_UNDERSCORE,
    [0x60] = U'♦', SMALL_LETTERS, U'♠', '|', U'↰', U'◀', U'▶',
};

/* Bits 0 to 5 of $80 to $BF light the cells of a 2 by 3 block. Unicode's sextants are in the same order, but
 * leave out the empty block and the three that it already had. */
static const uint32_t trs80[CHARSET_SIZE] = {
    [0x09] = '\t',
    [0x20] = PRINTABLE,
    [0x81] = TWENTY(0x1FB00), U'▌', TWENTY(0x1FB14), U'▐', TWENTY(0x1FB28), U'█',
};
/* clang-format on */

const struct charset apple_high_charset = {"Apple II", high_ascii, .high = 0x80, .tab = 0x89,
                                           .has_controls = true};
const struct charset apple_low_charset = {"Apple II", ascii, .tab = 0x09, .has_controls = true};
const struct charset atascii_charset = {"Atari", atascii, .inverse = 0x80, .tab = 0x7F,
                                        .has_font_page = true};
const struct charset trs80_charset = {"TRS-80", trs80, .tab = 0x09, .has_controls = true,
                                      .has_font_page = true};
const struct charset ascii_charset = {"ASCII", ascii, .tab = 0x09, .has_controls = true};

int charset_byte(const struct charset *charset, uint32_t character)
{
    uint8_t as_ascii = (uint8_t)(character | charset->high);

    if (character == 0) {
        return -1;
    }
    if (charset_shape(charset, as_ascii) == character) {
        return as_ascii;
    }
    for (int byte = 0; byte < CHARSET_SIZE; byte++) {
        if (charset->shapes[byte] == character) {
            return byte;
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
