/* UTF-8, one character at a time. */
#ifndef FLOP_TEXT_UTF8_H
#define FLOP_TEXT_UTF8_H

#include "base/buf.h"

enum {
    UTF8_LONGEST = 4,
    UTF8_INVALID = 0x110000,
};

/* Writes a character's bytes and returns how many they are. */
size_t utf8_encode(uint32_t character, uint8_t bytes[UTF8_LONGEST]);
void utf8_add(struct buf *out, uint32_t character);

/* The character at *at, which moves past it. A malformed sequence is UTF8_INVALID and one byte long. */
uint32_t utf8_next(struct span text, size_t *at);

static inline bool utf8_is_control(uint32_t character)
{
    return character < ' ' || (character >= 0x7F && character < 0xA0);
}

/* Cuts the first line off `rest`, and gives it without its LF. False when there are no more. */
bool utf8_next_line(struct span *rest, struct span *line);

#endif
