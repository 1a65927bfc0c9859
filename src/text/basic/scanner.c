#include "text/basic/scanner.h"

static inline bool match(struct scanner *in, const char *word, bool skips_blanks)
{
    struct scanner ahead = {in->line, in->charset, in->at};

    for (; *word; word++, ahead.at++) {
        if ((skips_blanks ? scan_skip_blanks(&ahead) : scan_peek(&ahead)) != *word) {
            return false;
        }
    }
    in->at = ahead.at;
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
