/* A line of machine characters, and how it is spelt in UTF-8: each character as its shape, or as the escape
 * <$9B>, or <$9B*12> for a run. Text files and listings both pass through this form. */
#ifndef FLOP_TEXT_SYMBOLS_H
#define FLOP_TEXT_SYMBOLS_H

#include "base/error.h"
#include "text/charset.h"

/* A byte as it is stored, with ESCAPED if it is spelt as an escape. To BASIC, such a byte is never syntax. */
typedef uint16_t symbol;

enum {
    ESCAPED = 0x100,
    LONGEST_TEXT = 24 << 20, /* more than any of the file systems holds; it bounds what runs can ask for */
};

/* Start one as {0} and end it with symbols_free(). */
struct symbols {
    symbol *at;
    size_t count;
    size_t capacity;
};

/* Which escapes count. In a listing all do. In a text file only those for bytes with no other spelling do,
 * and the rest are ordinary characters, so a listing can be stored as text and read back the same. */
struct notation {
    const struct charset *charset;
    bool is_listing;
    int line_end; /* in a text file, the byte that LF spells, or -1 */
};

void symbols_free(struct symbols *line);

/* Makes room for more symbols, and returns where they go. */
symbol *symbols_reserve(struct symbols *line, size_t more) NEVER_NULL;

static inline void symbols_add(struct symbols *line, unsigned value)
{
    symbol *next =
        line->at && line->count < line->capacity ? line->at + line->count : symbols_reserve(line, 1);

    *next = (symbol)value;
    line->count++;
}

/* A stored byte, escaped if it has no shape. */
static inline symbol symbol_of_byte(const struct charset *charset, uint8_t byte)
{
    return (symbol)(charset_shape(charset, byte) ? byte : byte | ESCAPED);
}

static inline void symbols_add_byte(struct symbols *line, const struct charset *charset, uint8_t byte)
{
    symbols_add(line, symbol_of_byte(charset, byte));
}

static inline void symbols_add_ascii(struct symbols *line, const struct charset *charset, const char *text)
{
    for (; *text; text++) {
        symbols_add(line, (uint8_t)*text | charset->high);
    }
}

void symbols_add_bytes(struct symbols *line, const struct charset *charset, struct span bytes);

/* Appends the symbols of another line, from `start` up to `end`. */
void symbols_add_part(struct symbols *line, const struct symbols *from, size_t start, size_t end);

/* Appends a number in decimal, with blanks before it to make up `width`. */
void symbols_add_number(struct symbols *line, const struct charset *charset, unsigned number, size_t width);

/* The symbols' memory, for comparing them. */
struct span symbols_span(const struct symbols *line);

/* Escapes each "<" that would otherwise be read as the start of an escape. */
void symbols_guard(struct symbols *line, const struct notation *notation);

/* Appends the spelling of a whole run of one escaped byte. */
void symbols_spell_escapes(uint8_t byte, size_t count, struct buf *out);

/* Appends the spelling of a guarded line. */
void symbols_spell(const struct symbols *line, const struct charset *charset, struct buf *out);

/* Where the tab key has a shape, respells it as TAB from `start` on if the text holds no other graphics. */
void symbols_respell_tabs(const struct charset *charset, struct buf *text, size_t start);

/* The ASCII that word processors and web pages put this character in place of, which may be empty; or NULL.
 */
const char *symbols_plain_form(uint32_t character);

/* Replaces `line` by what a line of UTF-8 spells. After a failure it holds what came before the fault. */
int symbols_read(struct symbols *line, const struct notation *notation, struct span text,
                 struct error *error);

#endif
