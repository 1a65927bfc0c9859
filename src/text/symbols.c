#include "text/symbols.h"

#include <stdlib.h>
#include <string.h>

#include "text/utf8.h"

enum {
    FIRST_CAPACITY = 256,
    SHORTEST_RUN = 4,
    LONGEST_COUNT = 8, /* digits */
    FONT_PAGE = 0xE000,
    CONTROL_PICTURES = 0x2400, /* of $00 to $1F */
    DELETE_PICTURE = 0x2421,
    DELETE = 0x7F,
};

/* What word processors and web pages put in place of ASCII. */
static const struct {
    uint32_t first, last;
    const char *plain;
} plain_forms[] = {
    {0x00A0, 0x00A0, " "},                           /* no-break space */
    {0x00AB, 0x00AB, "\""},                          /* guillemets */
    {0x00BB, 0x00BB, "\""}, {0x00AD, 0x00AD, ""},    /* soft hyphen */
    {0x02BC, 0x02BC, "'"},                           /* letter apostrophe */
    {0x2000, 0x200A, " "},                           /* spaces of set widths */
    {0x200B, 0x200F, ""},                            /* joiners and direction marks */
    {0x2010, 0x2015, "-"},                           /* hyphens and dashes */
    {0x2018, 0x201B, "'"},                           /* curly quotes */
    {0x201C, 0x201F, "\""}, {0x2026, 0x2026, "..."}, /* ellipsis */
    {0x202F, 0x202F, " "},                           /* narrow no-break space */
    {0x2032, 0x2032, "'"},                           /* primes */
    {0x2033, 0x2033, "\""}, {0x2060, 0x2060, ""},    /* word joiner */
    {0x2212, 0x2212, "-"},                           /* minus */
    {0x2420, 0x2420, " "},                           /* the picture of a blank */
    {0x3000, 0x3000, " "},                           /* ideographic space */
};

struct escape {
    uint8_t byte;
    size_t repeats;
    size_t end; /* the index after its ">" */
};

void symbols_free(struct symbols *line)
{
    free(line->at);
    *line = (struct symbols){0};
}

symbol *symbols_reserve(struct symbols *line, size_t more)
{
    if (!line->at || line->count + more > line->capacity) {
        line->capacity = MAX(line->count + more, MAX(line->capacity * 2, FIRST_CAPACITY));
        line->at = mem_resize(line->at, line->capacity * sizeof(symbol));
    }
    return line->at + line->count;
}

void symbols_add_bytes(struct symbols *line, const struct charset *charset, struct span bytes)
{
    symbol *next = symbols_reserve(line, bytes.size);

    for (size_t i = 0; i < bytes.size; i++) {
        next[i] = symbol_of_byte(charset, bytes.data[i]);
    }
    line->count += bytes.size;
}

void symbols_add_part(struct symbols *line, const struct symbols *from, size_t start, size_t end)
{
    if (start < end) {
        memcpy(symbols_reserve(line, end - start), from->at + start, (end - start) * sizeof(symbol));
        line->count += end - start;
    }
}

void symbols_add_number(struct symbols *line, const struct charset *charset, unsigned number, size_t width)
{
    char digits[sizeof "4294967295"] = "";
    size_t first = sizeof digits - 1;

    do {
        digits[--first] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    for (size_t length = sizeof digits - 1 - first; length < width; length++) {
        symbols_add_ascii(line, charset, " ");
    }
    symbols_add_ascii(line, charset, digits + first);
}

struct span symbols_span(const struct symbols *line)
{
    return line->at ? (struct span){(const uint8_t *)line->at, line->count * sizeof(symbol)}
                    : span_of_text("");
}

/* The symbol at an index as ASCII; something else if it is escaped or past the end. */
static int ascii_at(const struct symbols *line, const struct charset *charset, size_t index)
{
    return index < line->count ? line->at[index] ^ charset->high : -1;
}

static int hex_value(int digit)
{
    if (digit >= '0' && digit <= '9') {
        return digit - '0';
    }
    return (digit | 0x20) >= 'a' && (digit | 0x20) <= 'f' ? (digit | 0x20) - 'a' + 10 : -1;
}

/* Reads what follows an escape's "<". */
static bool parse_escape(const struct symbols *line, const struct charset *charset, size_t at,
                         struct escape *escape)
{
    int high = hex_value(ascii_at(line, charset, at + 1));
    int low = hex_value(ascii_at(line, charset, at + 2));

    if (ascii_at(line, charset, at) != '$' || high < 0 || low < 0) {
        return false;
    }
    at += 3;
    *escape = (struct escape){.byte = (uint8_t)(high << 4 | low), .repeats = 1};
    if (ascii_at(line, charset, at) == '*') {
        escape->repeats = 0;
        for (size_t limit = ++at + LONGEST_COUNT; at < limit; at++) {
            int digit = ascii_at(line, charset, at) - '0';

            if (digit < 0 || digit > 9) {
                break;
            }
            escape->repeats = escape->repeats * 10 + (size_t)digit;
        }
    }
    escape->end = at + 1;
    return escape->repeats > 0 && ascii_at(line, charset, at) == '>';
}

static bool find_escape(const struct symbols *line, const struct notation *notation, size_t at,
                        struct escape *escape)
{
    const struct charset *charset = notation->charset;

    if (ascii_at(line, charset, at) != '<' || !parse_escape(line, charset, at + 1, escape)) {
        return false;
    }
    if (notation->is_listing) {
        return true;
    }
    /* "<" has no other spelling just where the rest of an escape follows it. */
    struct escape last = *escape;
    while (last.byte == ('<' | charset->high) && last.repeats == 1) {
        if (!parse_escape(line, charset, last.end, &last)) {
            return false;
        }
    }
    return !charset_shape(charset, last.byte) && last.byte != notation->line_end;
}

void symbols_guard(struct symbols *line, const struct notation *notation)
{
    struct span memory = symbols_span(line);
    const uint8_t *end = memory.data + memory.size;
    int opening = '<' | notation->charset->high;
    struct escape escape;

    for (const uint8_t *at = memory.data; (at = memchr(at, opening, (size_t)(end - at))); at++) {
        size_t i = (size_t)(at - memory.data) / sizeof(symbol);

        if (find_escape(line, notation, i, &escape)) {
            line->at[i] |= ESCAPED;
        }
    }
}

/* Spells the symbols from `at` up to the next escaped one, and returns its index. */
static size_t spell_shapes(const struct symbols *line, size_t at, const struct charset *charset,
                           struct buf *out)
{
    const uint32_t *shapes = charset->shapes;
    const symbol *next = line->at + at;
    const symbol *end = line->at + line->count;
    uint8_t *to = buf_reserve(out, (line->count - at) * UTF8_LONGEST);

    for (; next < end && *next < ESCAPED; next++) {
        if (shapes[*next] < 0x80) {
            *to++ = (uint8_t)shapes[*next];
        } else {
            to += utf8_encode(shapes[*next], to);
        }
    }
    out->size = (size_t)(to - out->data);
    return (size_t)(next - line->at);
}

void symbols_spell_escapes(uint8_t byte, size_t count, struct buf *out)
{
    static const uint8_t digits[] = "0123456789ABCDEF";

    if (count >= SHORTEST_RUN) {
        buf_printf(out, "<$%02X*%zu>", byte, count);
    }
    for (size_t i = 0; count < SHORTEST_RUN && i < count; i++) {
        buf_add(out, (uint8_t[]){'<', '$', digits[byte >> 4], digits[byte & 0xF], '>'}, 5);
    }
}

/* Spells the run of one escaped symbol that starts at `at`, and returns the index after it. */
static size_t spell_escape(const struct symbols *line, size_t at, struct buf *out)
{
    size_t run = 1;

    while (at + run < line->count && line->at[at + run] == line->at[at]) {
        run++;
    }
    symbols_spell_escapes((uint8_t)line->at[at], run, out);
    return at + run;
}

void symbols_spell(const struct symbols *line, const struct charset *charset, struct buf *out)
{
    for (size_t at = 0; at < line->count;) {
        at = line->at[at] >= ESCAPED ? spell_escape(line, at, out) : spell_shapes(line, at, charset, out);
    }
}

void symbols_respell_tabs(const struct charset *charset, struct buf *text, size_t start)
{
    uint32_t shape = charset_shape(charset, charset->tab);
    uint8_t spelling[UTF8_LONGEST];
    struct span whole = buf_span(text);
    size_t kept = start;

    utf8_encode(shape, spelling);
    if (shape == '\t' || !memchr(whole.data + start, spelling[0], whole.size - start)) {
        return;
    }
    for (size_t at = start; at < whole.size;) {
        uint32_t character = utf8_next(whole, &at);

        if (character >= 0x80 && character != shape) {
            return;
        }
    }
    for (size_t at = start; at < whole.size;) {
        uint32_t character = utf8_next(whole, &at);

        text->data[kept++] = character == shape ? '\t' : (uint8_t)character;
    }
    buf_resize(text, kept);
}

const char *symbols_plain_form(uint32_t character)
{
    for (size_t i = 0; i < COUNT_OF(plain_forms); i++) {
        if (character >= plain_forms[i].first && character <= plain_forms[i].last) {
            return plain_forms[i].plain;
        }
    }
    return NULL;
}

/* The byte that a character names by its code rather than by its shape, or -1. */
static int coded_byte(const struct charset *charset, uint32_t character)
{
    if (character >= CONTROL_PICTURES && character < CONTROL_PICTURES + ' ') {
        return (int)(character - CONTROL_PICTURES) | charset->high;
    }
    if (character == DELETE_PICTURE) {
        return DELETE | charset->high;
    }
    return charset->has_font_page && character >= FONT_PAGE && character <= FONT_PAGE + UINT8_MAX
               ? (int)(character - FONT_PAGE)
               : -1;
}

static int add_character(struct symbols *line, const struct charset *charset, uint32_t character,
                         struct error *error)
{
    int byte = charset_byte(charset, character);
    bool is_control = utf8_is_control(character);
    char shown[UTF8_LONGEST + 1] = "";

    if (byte >= 0) {
        symbols_add(line, (unsigned)byte);
        return 0;
    }
    if (is_control && character < 0x80 && charset->has_controls) {
        symbols_add(line, character | charset->high | ESCAPED);
        return 0;
    }
    if (coded_byte(charset, character) >= 0) {
        symbols_add_byte(line, charset, (uint8_t)coded_byte(charset, character));
        return 0;
    }
    if (symbols_plain_form(character)) {
        symbols_add_ascii(line, charset, symbols_plain_form(character));
        return 0;
    }
    if (is_control || character == UTF8_INVALID) {
        return fail(error, EINVAL, "the %s character set has no control code $%02X; write a byte as <$XX>",
                    charset->machine, character);
    }
    utf8_encode(character, (uint8_t *)shown);
    return fail(error, EINVAL, "the %s character set has no '%s' (U+%04X)", charset->machine, shown,
                character);
}

/* Replaces each escape by the bytes that it stands for. */
static int expand_escapes(struct symbols *line, const struct notation *notation, struct error *error)
{
    struct symbols expanded = {0};
    struct escape escape;

    for (size_t i = 0; i < line->count;) {
        if (!find_escape(line, notation, i, &escape)) {
            symbols_add(&expanded, line->at[i++]);
            continue;
        }
        if (expanded.count + escape.repeats > LONGEST_TEXT) {
            symbols_free(&expanded);
            return fail(error, EFBIG, "the run of <$%02X> is longer than any file", escape.byte);
        }
        while (escape.repeats-- > 0) {
            symbols_add(&expanded, escape.byte | ESCAPED);
        }
        i = escape.end;
    }
    symbols_free(line);
    *line = expanded;
    return 0;
}

int symbols_read(struct symbols *line, const struct notation *notation, struct span text, struct error *error)
{
    line->count = 0;
    for (size_t at = 0; at < text.size;) {
        int result = add_character(line, notation->charset, utf8_next(text, &at), error);

        if (result < 0) {
            return result;
        }
    }
    return memchr(text.data, '<', text.size) ? expand_escapes(line, notation, error) : 0;
}
