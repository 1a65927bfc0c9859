#include "cli/quoting.h"

#include "text/utf8.h"

enum {
    REPLACEMENT = 0xFFFD
};

/* All but C0, C1, and those that end a line or turn the rest of it round. */
static bool is_printable(uint32_t code)
{
    return code >= ' ' && code != UTF8_INVALID && !(code >= 0x7F && code < 0xA0) &&
           !(code >= 0x2028 && code <= 0x202E) && !(code >= 0x2066 && code <= 0x2069);
}

void quote_for_terminal(struct buf *out, const char *text)
{
    struct span bytes = span_of_text(text);

    for (size_t at = 0; at < bytes.size;) {
        size_t start = at;
        bool printable = is_printable(utf8_next(bytes, &at));

        for (size_t i = start; i < at; i++) {
            if (printable) {
                buf_add_byte(out, bytes.data[i]);
            } else {
                buf_printf(out, "\\x%02X", bytes.data[i]);
            }
        }
    }
}

void quote_for_json(struct buf *out, const char *text)
{
    struct span bytes = span_of_text(text);

    buf_add_byte(out, '"');
    for (size_t at = 0; at < bytes.size;) {
        uint32_t code = utf8_next(bytes, &at);

        if (code == '"' || code == '\\') {
            buf_add_byte(out, '\\');
        }
        if (is_printable(code)) {
            utf8_add(out, code);
        } else {
            buf_printf(out, "\\u%04x", code == UTF8_INVALID ? REPLACEMENT : code);
        }
    }
    buf_add_byte(out, '"');
}
