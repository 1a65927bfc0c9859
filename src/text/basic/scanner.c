#include "text/basic/scanner.h"

int scan_peek(const struct scanner *in)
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

uint8_t scan_take(struct scanner *in)
{
    return (uint8_t)in->line->at[in->at++];
}

bool scan_accept(struct scanner *in, int character)
{
    bool is_next = scan_peek(in) == character;

    in->at += is_next;
    return is_next;
}

int scan_skip_blanks(struct scanner *in)
{
    int next = scan_peek(in);

    while (next == ' ' || next == (in->charset->tab ^ in->charset->high)) {
        in->at++;
        next = scan_peek(in);
    }
    return next;
}

static bool match(struct scanner *in, const char *word, bool skips_blanks)
{
    struct scanner ahead = *in;

    for (; *word; word++, ahead.at++) {
        if ((skips_blanks ? scan_skip_blanks(&ahead) : scan_peek(&ahead)) != *word) {
            return false;
        }
    }
    *in = ahead;
    return true;
}

bool scan_word(struct scanner *in, const char *word)
{
    return match(in, word, false);
}

bool scan_spaced_word(struct scanner *in, const char *word)
{
    return match(in, word, true);
}

long scan_number(struct scanner *in)
{
    static const long ceiling = 99999999;
    long value = is_digit(scan_peek(in)) ? 0 : -1;

    for (; is_digit(scan_peek(in)); in->at++) {
        value = MIN(value * 10 + scan_peek(in) - '0', ceiling);
    }
    return value;
}

void scan_rest(struct scanner *in, struct buf *out)
{
    while (scan_peek(in) != SCAN_END) {
        buf_add_byte(out, scan_take(in));
    }
}
