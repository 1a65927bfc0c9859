/* MAC/65, on the Atari. A file is $FE $FE, the length of the rest, and lines: a number, a length, perhaps a
 * label, a statement and its operands. They are listed as the cartridge does it. */
#include "base/bytes.h"
#include "text/source/mac65_syntax.h"
#include "text/source/source.h"

enum {
    FILE_MARK = 0xFEFE,
    HEADER_LENGTH = 2,
    HEADER_SIZE = 4,
    LINE_LENGTH = 2,
    LINE_TOKENS = 3,

    STATEMENT_COLUMN = 9,
    OPERAND_COLUMN = 13,
    COMMENT_COLUMN = 21,
    INDENT = 2,
    DEEPEST = 50,
};

/* The size of the operand that these bytes start with, or 0 if it is not sound. */
static size_t operand_size(const uint8_t *at, size_t room)
{
    size_t size = mac65_operand_word(*at) ? 1 : 0;

    if (*at >= MAC65_COUNTED) {
        size = 1U + *at - MAC65_COUNTED;
    } else if (*at == MAC65_COMMENT) {
        size = room;
    } else if (*at == MAC65_HEX_WORD || *at == MAC65_DECIMAL_WORD) {
        size = 3;
    } else if (*at == MAC65_HEX_BYTE || *at == MAC65_DECIMAL_BYTE || *at == MAC65_CHARACTER) {
        size = 2;
    }
    return size <= room ? size : 0;
}

static bool is_raw(uint8_t statement)
{
    return statement == MAC65_COMMENT_LINE || statement == MAC65_ERROR_LINE;
}

/* Where a line's statement is, or its end if it has none. */
static size_t statement_offset(const uint8_t *line)
{
    bool has_label = line[LINE_LENGTH] > LINE_TOKENS && line[LINE_TOKENS] >= MAC65_COUNTED;

    return has_label ? LINE_TOKENS + 1U + line[LINE_TOKENS] - MAC65_COUNTED : LINE_TOKENS;
}

static bool is_sound_line(const uint8_t *line, size_t room)
{
    if (room < LINE_TOKENS || line[LINE_LENGTH] < LINE_TOKENS || line[LINE_LENGTH] > room) {
        return false;
    }
    size_t size = line[LINE_LENGTH];
    size_t at = statement_offset(line);
    for (size_t i = LINE_TOKENS + 1; i < MIN(at, size); i++) {
        if (line[i] <= ' ' || line[i] >= MAC65_COUNTED) {
            return false;
        }
    }
    if (at >= size || is_raw(line[at])) {
        return at <= size;
    }
    size_t step = mac65_statement_word(line[at]) ? 1 : 0;
    while (step > 0 && (at += step) < size) {
        step = operand_size(line + at, size - at);
    }
    return at == size;
}

static bool split(struct span file, struct source_parts *parts)
{
    if (file.size < HEADER_SIZE || get_le16(file.data) != FILE_MARK) {
        return false;
    }
    size_t stated = HEADER_SIZE + (size_t)get_le16(file.data + HEADER_LENGTH);
    size_t at = HEADER_SIZE;
    while (is_sound_line(file.data + at, MIN(stated, file.size) - at)) {
        at += file.data[at + LINE_LENGTH];
    }
    *parts = source_cut(file, HEADER_SIZE, at);
    parts->is_damaged = at != stated;
    return at > HEADER_SIZE || (file.size == HEADER_SIZE && !parts->is_damaged);
}

/* Goes to a column of the line that starts at `start`, leaving at least `least` blanks. */
static void pad(struct buf *out, size_t start, size_t column, size_t least)
{
    size_t width = out->size - start;

    buf_printf(out, "%*s", (int)(column > width + least ? column - width : least), "");
}

static void list_operand(const uint8_t *at, size_t size, size_t start, struct buf *out)
{
    switch (*at) {
    case MAC65_HEX_WORD:
        buf_printf(out, "$%04X", get_le16(at + 1));
        return;
    case MAC65_HEX_BYTE:
        buf_printf(out, "$%02X", at[1]);
        return;
    case MAC65_DECIMAL_WORD:
        buf_printf(out, "%u", get_le16(at + 1));
        return;
    case MAC65_DECIMAL_BYTE:
        buf_printf(out, "%u", at[1]);
        return;
    case MAC65_CHARACTER:
        buf_add_byte(out, '\'');
        break;
    case MAC65_COMMENT:
        pad(out, start, COMMENT_COLUMN, 1);
        break;
    default:
        buf_add_text(out, *at < MAC65_COUNTED ? mac65_operand_word(*at) : "");
    }
    buf_add(out, at + 1, size - 1);
}

static void list_statement(struct span tokens, size_t start, unsigned *depth, struct buf *out)
{
    uint8_t statement = tokens.data[0];

    *depth += statement == MAC65_IF;
    size_t indent = (size_t)INDENT * MIN(*depth, (unsigned)DEEPEST);
    *depth -= statement == MAC65_ENDIF && *depth > 0;

    pad(out, start, STATEMENT_COLUMN + indent, out->data[out->size - 1] != ' ');
    buf_printf(out, "%s ", mac65_statement_word(statement));
    pad(out, start, statement == MAC65_MACRO_CALL ? 0 : OPERAND_COLUMN + indent, 0);
    for (size_t at = 1, size; at < tokens.size; at += size) {
        size = operand_size(tokens.data + at, tokens.size - at);
        list_operand(tokens.data + at, size, start, out);
        buf_add_text(out, at == 1 && statement == MAC65_MACRO_CALL ? " " : "");
    }
}

static size_t list_line(struct span lines, unsigned *depth, struct buf *out)
{
    const uint8_t *line = lines.data;
    unsigned number = get_le16(line);
    size_t size = line[LINE_LENGTH];
    size_t at = statement_offset(line);
    size_t start = out->size;

    buf_printf(out, "%0*u ", 2 + 2 * (number >= 100) + 2 * (number >= 10000), number);
    if (at > LINE_TOKENS) {
        buf_add(out, line + LINE_TOKENS + 1, at - LINE_TOKENS - 1);
    }
    if (at < size && is_raw(line[at])) {
        buf_printf(out, "%s%s", at > LINE_TOKENS ? " " : "", line[at] == MAC65_ERROR_LINE ? "ERROR - " : "");
        buf_add(out, line + at + 1, size - at - 1);
    } else if (at < size) {
        list_statement((struct span){line + at, size - at}, start, depth, out);
    }
    return size;
}

/* As in the editor, a number alone makes no line. */
static int store_line(unsigned number, struct span text, struct buf *out, struct error *error)
{
    size_t start = out->size;

    put_le16(buf_extend(out, LINE_TOKENS), number);
    int result = mac65_tokenise(text, out, error);
    size_t size = out->size - start;
    if (result == 0 && size > UINT8_MAX) {
        return fail(error, EINVAL, "the line takes %zu bytes, and the most is %d", size, UINT8_MAX);
    }
    out->data[start + LINE_LENGTH] = (uint8_t)size;
    out->size = size == LINE_TOKENS ? start : out->size;
    return result;
}

static int join(const struct source_parts *old, const char *name, struct span lines, struct buf *out,
                struct error *error)
{
    size_t unlisted = old->is_damaged ? get_le16(old->header.data + HEADER_LENGTH) - old->lines.size : 0;

    (void)name;
    if (lines.size + unlisted > UINT16_MAX) {
        return fail(error, EFBIG, "a MAC/65 source holds at most %d bytes", UINT16_MAX);
    }
    uint8_t *header = buf_extend(out, HEADER_SIZE);
    put_le16(header, FILE_MARK);
    put_le16(header + HEADER_LENGTH, lines.size + unlisted);
    buf_add(out, lines.data, lines.size);
    buf_add(out, old->tail.data, lines.size > 0 ? old->tail.size : 0);
    return 0;
}

static const struct assembler mac65 = {&atascii_charset, UINT16_MAX, split, list_line, store_line, join};

SOURCE_FORM(mac65_source, "MAC/65 source", mac65);
