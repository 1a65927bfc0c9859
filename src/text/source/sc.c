/* The S-C Assembler, on the Apple. A file is only lines: a length, a number, packed text and a zero. With no
 * mark to know it by, it has to be sound from end to end. */
#include "base/bytes.h"
#include "text/source/source.h"

enum {
    LINE_NUMBER = 1,
    LINE_TEXT = 3,
    BLANKS = 0x80, /* plus how many */
    MOST_BLANKS = 63,
    RUN = 0xC0, /* then a count and a character */
    RUN_SIZE = 3,
    SHORTEST_RUN = 4,
    LONGEST_TYPED = 248,
};

/* A run may be of a control code: backspaces hide the line's number from a command in a comment. */
static bool may_repeat(uint8_t byte)
{
    return byte > 0 && byte < BLANKS;
}

static bool is_sound_line(struct span rest)
{
    const uint8_t *line = rest.data;
    size_t size = line[0];

    if (size <= LINE_TEXT || size > rest.size || line[size - 1] != 0) {
        return false;
    }
    for (size_t at = LINE_TEXT; at < size - 1; at += line[at] == RUN ? RUN_SIZE : 1) {
        if (line[at] < ' ' || line[at] > RUN ||
            (line[at] == RUN && (at + RUN_SIZE >= size || !may_repeat(line[at + 2])))) {
            return false;
        }
    }
    return true;
}

static bool split(struct span file, struct source_parts *parts)
{
    size_t at = 0;

    while (at < file.size && is_sound_line((struct span){file.data + at, file.size - at})) {
        at += file.data[at];
    }
    *parts = source_cut(file, 0, at);
    return at > 0 && at == file.size;
}

static size_t list_line(struct span lines, unsigned *depth, struct buf *out)
{
    const uint8_t *line = lines.data;

    (void)depth;
    buf_printf(out, "%04u ", get_le16(line + LINE_NUMBER));
    for (const uint8_t *at = line + LINE_TEXT; *at; at += *at == RUN ? RUN_SIZE : 1) {
        if (*at == RUN) {
            memset(buf_extend(out, at[1]), at[2], at[1]);
        } else if (*at >= BLANKS) {
            buf_printf(out, "%*s", *at - BLANKS, "");
        } else {
            buf_add_byte(out, *at);
        }
    }
    return line[0];
}

static void pack(struct span text, struct buf *out)
{
    for (size_t at = 0; at < text.size;) {
        uint8_t byte = text.data[at];
        size_t run = 1;

        while (at + run < text.size && text.data[at + run] == byte && (byte != ' ' || run < MOST_BLANKS)) {
            run++;
        }
        if (byte == ' ') {
            buf_add_byte(out, (uint8_t)(BLANKS + run));
        } else if (run >= SHORTEST_RUN || byte < ' ') {
            buf_add(out, (uint8_t[]){RUN, (uint8_t)run, byte}, RUN_SIZE);
        } else {
            buf_add(out, text.data + at, run);
        }
        at += run;
    }
}

static int store_line(unsigned number, struct span text, struct buf *out, struct error *error)
{
    struct buf expanded = {0};
    size_t start = out->size;

    for (size_t i = 0; i < text.size; i++) {
        if (!may_repeat(text.data[i])) {
            return fail(error, EINVAL, "an S-C source cannot hold the byte $%02X", text.data[i]);
        }
    }
    source_expand_tabs(text, &expanded);
    bool fits = expanded.size <= LONGEST_TYPED;
    if (fits) {
        put_le16(buf_extend(out, LINE_TEXT) + LINE_NUMBER, number);
        pack(buf_span(&expanded), out);
        buf_add_byte(out, 0);
        out->data[start] = (uint8_t)(out->size - start);
        fits = out->size - start <= UINT8_MAX;
    }
    buf_free(&expanded);
    return fits ? 0 : fail(error, EINVAL, "the line is too long; the most is %d characters", LONGEST_TYPED);
}

static int join(const struct source_parts *old, const char *name, struct span lines, struct buf *out,
                struct error *error)
{
    (void)old, (void)name, (void)error;
    buf_add(out, lines.data, lines.size);
    return 0;
}

static const struct assembler sc = {&apple_low_charset, UINT16_MAX, split, list_line, store_line, join};

SOURCE_FORM(sc_source, "S-C Assembler source", sc);
