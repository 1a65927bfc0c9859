/* The machines' character sets: which Unicode character has the shape of each byte. */
#ifndef FLOP_TEXT_CHARSET_H
#define FLOP_TEXT_CHARSET_H

#include "base/buf.h"

enum {
    CHARSET_SIZE = UINT8_MAX + 1
};

struct charset {
    const char *machine;
    const uint32_t *shapes; /* of every byte */
    uint8_t high;           /* the bit that is set in ASCII characters, or 0 */
    uint8_t inverse;        /* the bit that is set in inverse characters, or 0 */
    uint8_t tab;            /* what TAB becomes */
    bool has_controls;      /* whether ASCII's control codes are control codes here too */
    bool has_font_page;     /* whether fonts of the machine have each byte at U+E000 plus its value */
};

/* Apple text and Integer BASIC set bit 7; Applesoft does not. */
extern const struct charset apple_high_charset, apple_low_charset;
extern const struct charset atascii_charset, trs80_charset;

/* That of a host file which was copied to a disk as it was. */
extern const struct charset ascii_charset;

/* The character with a byte's shape, or 0 if there is none. */
static inline uint32_t charset_shape(const struct charset *charset, uint8_t byte)
{
    return charset->shapes[byte];
}

/* The byte with a character's shape, or -1 if there is none. */
int charset_byte(const struct charset *charset, uint32_t character);

#endif
