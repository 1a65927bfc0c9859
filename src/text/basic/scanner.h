/* Reading a typed line of BASIC, without regard to case. */
#ifndef FLOP_TEXT_BASIC_SCANNER_H
#define FLOP_TEXT_BASIC_SCANNER_H

#include "text/symbols.h"

struct scanner {
    const struct symbols *line;
    const struct charset *charset;
    size_t at;
};

enum {
    SCAN_END = -1,
    SCAN_ESCAPE = -2,
};

/* The next symbol as ASCII with letters as capitals, or SCAN_END or SCAN_ESCAPE. */
static inline int scan_peek(const struct scanner *in)
{
    if (in->at >= in->line->count) {
        return SCAN_END;
    }
    if (in->line->at[in->at] & ESCAPED) {
        return SCAN_ESCAPE;
    }
    int character = in->line->at[in->at] ^ in->charset->high;
    return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
}

/* Moves past the next symbol, which must be there, and gives its byte as typed. */
static inline uint8_t scan_take(struct scanner *in)
{
    return (uint8_t)in->line->at[in->at++];
}

/* Moves past the next symbol if it is this character. */
static inline bool scan_accept(struct scanner *in, int character)
{
    bool is_next = scan_peek(in) == character;

    in->at += is_next;
    return is_next;
}

/* Moves past blanks and tabs, and peeks at what follows. */
static inline int scan_skip_blanks(struct scanner *in)
{
    int next = scan_peek(in);

    while (next == ' ' || next == (in->charset->tab ^ in->charset->high)) {
        in->at++;
        next = scan_peek(in);
    }
    return next;
}

/* Moves past `word` if it comes next. */
bool scan_word(struct scanner *in, const char *word);

/* The same, with blanks allowed before each of its characters. */
bool scan_spaced_word(struct scanner *in, const char *word);

/* Moves past digits and gives their value, or more than 65535 if it is larger, or -1 if there are none. */
long scan_number(struct scanner *in);

/* Appends the rest of the line as typed. */
void scan_rest(struct scanner *in, struct buf *out);

static inline bool is_digit(int character)
{
    return character >= '0' && character <= '9';
}

static inline bool is_capital(int character)
{
    return character >= 'A' && character <= 'Z';
}

/* The value of a hex digit, which scan_peek() gives as a capital, or -1. */
static inline int hex_digit_value(int character)
{
    if (is_digit(character)) {
        return character - '0';
    }
    return character >= 'A' && character <= 'F' ? character - 'A' + 10 : -1;
}

#endif
