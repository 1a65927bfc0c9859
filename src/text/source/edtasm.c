/* EDTASM, the TRS-80's editor and assembler. A file is $D3 and a name, lines, and $1A. A line is five digits
 * with bit 7 set, a blank, the text and a CR. */
#include <ctype.h>
#include <string.h>

#include "text/source/source.h"

enum {
    HEADER_MARK = 0xD3,
    NAME_SIZE = 6,
    HEADER_SIZE = 1 + NAME_SIZE,
    DIGITS = 5,
    TEXT_START = DIGITS + 1,
    HIGH_BIT = 0x80,
    END_MARK = 0x1A,
    LAST_NUMBER = 65529,
    LONGEST_TYPED = 128, /* the editor's buffer */
    LONGEST_STORED = 255,
};

/* The size of the line at `at`, or 0 if it is not sound. Only after a header are plain digits taken for a
 * number: without one, such a file is ordinary text. */
static size_t line_size(struct span file, size_t at, bool has_header)
{
    const uint8_t *line = file.data + at;
    size_t room = file.size - at;

    if (room <= TEXT_START || line[DIGITS] != ' ') {
        return 0;
    }
    for (size_t i = 0; i < DIGITS; i++) {
        if (!isdigit(line[i] & ~HIGH_BIT) || !(has_header || line[i] & HIGH_BIT)) {
            return 0;
        }
    }
    const uint8_t *end = memchr(line + TEXT_START, '\r', MIN(room - TEXT_START, LONGEST_STORED + 1));
    return end ? (size_t)(end - line) + 1 : 0;
}

static bool is_empty_source(struct span file)
{
    bool is_named = file.size == HEADER_SIZE + 1 && file.data[0] == HEADER_MARK;

    for (size_t i = 1; is_named && i < HEADER_SIZE; i++) {
        is_named = file.data[i] >= ' ' && file.data[i] < HIGH_BIT;
    }
    return is_named && file.data[HEADER_SIZE] == END_MARK;
}

static bool split(struct span file, struct source_parts *parts)
{
    bool has_header = file.size > HEADER_SIZE && file.data[0] == HEADER_MARK;
    size_t start = has_header ? HEADER_SIZE : 0;
    size_t at = start;

    for (size_t size; (size = line_size(file, at, has_header)) > 0;) {
        at += size;
    }
    *parts = source_cut(file, start, at);
    parts->is_damaged = at == file.size || file.data[at] != END_MARK;
    return at > start || is_empty_source(file);
}

static size_t list_line(struct span lines, unsigned *depth, struct buf *out)
{
    size_t size = line_size(lines, 0, true);

    (void)depth;
    for (size_t i = 0; i < TEXT_START; i++) {
        buf_add_byte(out, (uint8_t)(lines.data[i] & ~HIGH_BIT));
    }
    source_expand_tabs((struct span){lines.data + TEXT_START, size - TEXT_START - 1}, out);
    return size;
}

/* How many blanks at `at` a tab would stand for; 0 if too few to be worth one. */
static size_t blanks_to_stop(struct span text, size_t at, size_t column)
{
    size_t width = SOURCE_TAB_WIDTH - column % SOURCE_TAB_WIDTH;
    size_t blanks = 0;

    while (blanks <= width && at + blanks < text.size && text.data[at + blanks] == ' ') {
        blanks++;
    }
    return blanks >= width && blanks > 1 ? width : 0;
}

/* Puts back the tabs that a listing shows as blanks, but for those that may be in a string. */
static void add_with_tabs(struct span text, struct buf *out)
{
    size_t last_quote = 0;
    size_t column = 0;
    bool has_quote = false;

    for (size_t at = 0; at < text.size; at++) {
        last_quote = text.data[at] == '\'' || text.data[at] == '"' ? at : last_quote;
    }
    for (size_t at = 0; at < text.size;) {
        size_t blanks = has_quote && at < last_quote ? 0 : blanks_to_stop(text, at, column);
        uint8_t byte = blanks > 0 ? '\t' : text.data[at];

        buf_add_byte(out, byte);
        has_quote |= byte == '\'' || byte == '"';
        column += byte == '\t' ? SOURCE_TAB_WIDTH - column % SOURCE_TAB_WIDTH : 1;
        at += MAX(blanks, 1);
    }
}

static int store_line(unsigned number, struct span text, struct buf *out, struct error *error)
{
    size_t start = out->size;

    if (memchr(text.data, '\r', text.size) || memchr(text.data, END_MARK, text.size)) {
        return fail(error, EINVAL, "a line cannot hold $0D or $1A, which end it");
    }
    buf_printf(out, "%0*u ", DIGITS, number);
    for (size_t i = 0; i < DIGITS; i++) {
        out->data[start + i] |= HIGH_BIT;
    }
    add_with_tabs(text, out);
    if (out->size - start - TEXT_START > LONGEST_TYPED) {
        return fail(error, EINVAL, "the line is longer than the %d characters that EDTASM takes",
                    LONGEST_TYPED);
    }
    buf_add_byte(out, '\r');
    return 0;
}

static void add_header(const char *name, struct buf *out)
{
    buf_add_byte(out, HEADER_MARK);
    for (size_t i = 0; i < NAME_SIZE; i++) {
        bool has_more = (uint8_t)*name < HIGH_BIT && isalnum((uint8_t)*name);

        buf_add_byte(out, has_more ? (uint8_t)toupper((uint8_t)*name++) : ' ');
    }
}

static int join(const struct source_parts *old, const char *name, struct span lines, struct buf *out,
                struct error *error)
{
    bool is_new = old->lines.size == 0 || lines.size == 0;

    (void)error;
    if (is_new && (old->header.size == 0 || lines.size == 0)) {
        add_header(name, out);
    } else {
        buf_add(out, old->header.data, old->header.size);
    }
    buf_add(out, lines.data, lines.size);
    if (is_new) {
        buf_add_byte(out, END_MARK);
    } else {
        buf_add(out, old->tail.data, old->tail.size);
    }
    return 0;
}

static const struct assembler edtasm = {&trs80_charset, LAST_NUMBER, split, list_line, store_line, join};

SOURCE_FORM(edtasm_source, "EDTASM source", edtasm);
