/* Text made safe for a terminal or for JSON. */
#include "cli/quoting.h"

enum {
    REPLACEMENT = 0xFFFD,
    LAST_CODE_POINT = 0x10FFFF,
};

struct character {
    uint32_t code;
    unsigned size;
    bool printable;
};

/* C0, C1, and those that end a line or turn the rest of it round. */
static bool is_control(uint32_t code)
{
    return code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

static struct character next_character(const char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    static const struct character invalid = {REPLACEMENT, 1, false};
    const uint8_t *at = (const uint8_t *)text;

    if (at[0] < 0x80) {
        return (struct character){at[0], 1, !is_control(at[0])};
    }
    if (at[0] < 0xC0 || at[0] >= 0xF8) {
        return invalid;
    }
    unsigned size = 2U + (at[0] >= 0xE0) + (at[0] >= 0xF0);
    uint32_t code = at[0] & (0x7FU >> size);

    for (unsigned i = 1; i < size; i++) {
        if ((at[i] & 0xC0) != 0x80) {
            return invalid;
        }
        code = code << 6 | (at[i] & 0x3FU);
    }
    if (code < least[size] || code > LAST_CODE_POINT || (code >= 0xD800 && code <= 0xDFFF)) {
        return invalid;
    }
    return (struct character){code, size, !is_control(code)};
}

void quote_for_terminal(struct buf *out, const char *text)
{
    while (*text) {
        struct character character = next_character(text);

        if (character.printable) {
            buf_add(out, text, character.size);
            text += character.size;
        } else {
            buf_printf(out, "\\x%02X", (uint8_t)*text++);
        }
    }
}

void quote_for_json(struct buf *out, const char *text)
{
    buf_add_byte(out, '"');
    while (*text) {
        struct character character = next_character(text);

        if (*text == '"' || *text == '\\') {
            buf_add_byte(out, '\\');
        }
        if (character.printable) {
            buf_add(out, text, character.size);
        } else {
            buf_printf(out, "\\u%04x", character.code);
        }
        text += character.size;
    }
    buf_add_byte(out, '"');
}
