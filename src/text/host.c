/* Host text, in the encodings and line ends that people save it with. */
#include <string.h>

#include "base/bytes.h"
#include "text/text.h"
#include "text/utf8.h"

enum {
    CTRL_Z = 0x1A, /* ends a file under CP/M and MS-DOS */
    BYTE_ORDER_MARK = 0xFEFF,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_MASK = 0xFC00,
};

/* An encoding, as the function that reads its next character. */
typedef uint32_t decoder(struct span saved, size_t *at);

static uint32_t next_windows_1252(struct span saved, size_t *at)
{
    /* $80 to $9F; the rest is Latin-1. */
    static const uint16_t extras[] = {
        0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178,
    };
    uint8_t byte = saved.data[(*at)++];

    if (byte < 0x80 || byte >= 0x80 + COUNT_OF(extras)) {
        return byte;
    }
    return extras[byte - 0x80] ? extras[byte - 0x80] : UTF8_INVALID;
}

static uint32_t next_utf16(struct span saved, size_t *at, uint16_t (*get)(const uint8_t *))
{
    if (saved.size - *at < 2) {
        return saved.data[(*at)++] == CTRL_Z ? CTRL_Z : UTF8_INVALID;
    }
    uint32_t unit = get(saved.data + *at);
    *at += 2;
    if ((unit & SURROGATE_MASK) != HIGH_SURROGATE) {
        return (unit & SURROGATE_MASK) == LOW_SURROGATE ? UTF8_INVALID : unit;
    }
    uint32_t low = saved.size - *at < 2 ? 0 : get(saved.data + *at);
    if ((low & SURROGATE_MASK) != LOW_SURROGATE) {
        return UTF8_INVALID;
    }
    *at += 2;
    return 0x10000 + ((unit - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
}

static uint32_t next_utf16le(struct span saved, size_t *at)
{
    return next_utf16(saved, at, get_le16);
}

static uint32_t next_utf16be(struct span saved, size_t *at)
{
    return next_utf16(saved, at, get_be16);
}

static bool starts_with_mark(struct span saved, decoder *next)
{
    size_t at = 0;

    return saved.size > 0 && next(saved, &at) == BYTE_ORDER_MARK;
}

/* Whether at least half of the characters are the ASCII that text is made of. */
static bool is_mostly_ascii(struct span saved, decoder *next)
{
    size_t ascii = 0;
    size_t all = 0;

    for (size_t at = 0; at < saved.size; all++) {
        uint32_t character = next(saved, &at);
        ascii += (character >= ' ' && character <= '~') || (character >= '\t' && character <= '\r');
    }
    return ascii * 2 >= all;
}

static bool is_utf8(struct span saved)
{
    for (size_t at = 0; at < saved.size;) {
        if (utf8_next(saved, &at) == UTF8_INVALID) {
            return false;
        }
    }
    return true;
}

static decoder *find_encoding(struct span saved)
{
    static decoder *const unicode[] = {utf8_next, next_utf16le, next_utf16be};

    for (size_t i = 0; i < COUNT_OF(unicode); i++) {
        if (starts_with_mark(saved, unicode[i])) {
            return unicode[i];
        }
    }
    if (memchr(saved.data, 0, saved.size)) {
        if (is_mostly_ascii(saved, next_utf16le)) {
            return next_utf16le;
        }
        if (is_mostly_ascii(saved, next_utf16be)) {
            return next_utf16be;
        }
    }
    return is_utf8(saved) ? utf8_next : next_windows_1252;
}

int text_normalise(struct span saved, struct buf *out, struct error *error)
{
    decoder *next = find_encoding(saved);
    size_t start = out->size;
    size_t line = 1;
    uint32_t previous = 0;

    for (size_t at = 0; at < saved.size;) {
        uint32_t character = next(saved, &at);

        if (character == 0 || character == UTF8_INVALID) {
            buf_resize(out, start);
            return fail(error, EINVAL, "not text: line %zu holds %s", line,
                        character ? "bytes that are not UTF-8, UTF-16 or Windows-1252" : "a zero byte");
        }
        if (character == '\r' || (character == '\n' && previous != '\r')) {
            buf_add_byte(out, '\n');
            line++;
        } else if (character != '\n' && character != BYTE_ORDER_MARK) {
            utf8_add(out, character);
        }
        previous = character;
    }
    while (out->size > start && out->data[out->size - 1] == CTRL_Z) {
        buf_resize(out, out->size - 1);
    }
    if (out->size > start && out->data[out->size - 1] != '\n') {
        buf_add_byte(out, '\n');
    }
    return 0;
}

/* The host's line ends may be graphics on the machine, so it is the last line's that tells, or else most. */
static bool is_machine_text(uint8_t line_end, struct span saved)
{
    size_t own = 0;
    size_t host = 0;

    if (!line_end || !memchr(saved.data, line_end, saved.size) || find_encoding(saved) != next_windows_1252) {
        return false;
    }
    for (size_t i = 0; i < saved.size; i++) {
        own += saved.data[i] == line_end;
        host += saved.data[i] == '\n' || saved.data[i] == '\r';
    }
    return saved.data[saved.size - 1] == line_end || own > host;
}

int text_import(const struct text_form *plain, struct span saved, struct buf *out, struct error *error)
{
    struct buf shown = {0};

    if (is_machine_text(plain->own_line_end, saved)) {
        /* XMODEM pads a file, and an editor on the host may have added a line end of its own. */
        size_t end = saved.size;

        while (end > 0 && memchr("\x1A\r\n", saved.data[end - 1], sizeof "\x1A\r\n")) {
            end--;
        }
        saved.size = end > 0 && saved.data[end - 1] == plain->own_line_end ? end : saved.size;
        plain->decode(saved, &shown);
        saved = buf_span(&shown);
    }
    int result = text_normalise(saved, out, error);
    buf_free(&shown);
    return result;
}
