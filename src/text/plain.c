/* Text files of the three families to UTF-8 and back. */
#include "base/bytes.h"
#include "text/layout.h"
#include "text/memo.h"
#include "text/records.h"
#include "text/text.h"
#include "text/utf8.h"

static struct notation notation_of(const struct style *style)
{
    return (struct notation){.charset = style->charset,
                             .line_end = style->line_end[1] ? -1 : (uint8_t)style->line_end[0]};
}

static void read_stored_line(const struct layout *layout, struct span bytes, struct symbols *line)
{
    struct notation notation = notation_of(layout->style);

    line->count = 0;
    symbols_add_bytes(line, notation.charset, bytes);
    for (size_t i = 0; layout->has_low_blanks && i < bytes.size; i++) {
        if (bytes.data[i] == ' ') {
            line->at[i] = ' ' | notation.charset->high;
        }
    }
    symbols_guard(line, &notation);
}

/* Gives each byte that always stands for an ASCII character that one, and the others 0. */
static void find_plain_bytes(const struct layout *layout, uint8_t plain[CHARSET_SIZE])
{
    for (size_t byte = 0; byte < CHARSET_SIZE; byte++) {
        uint32_t shape = charset_shape(layout->style->charset, (uint8_t)byte);

        plain[byte] = shape < 0x80 && shape != '<' ? (uint8_t)shape : 0;
    }
    plain[' '] = layout->has_low_blanks ? ' ' : plain[' '];
}

/* The short way for nearly every line. Appends nothing if it has another byte. */
static bool spell_plainly(const uint8_t plain[CHARSET_SIZE], struct span bytes, struct buf *out)
{
    uint8_t *to = buf_reserve(out, bytes.size);

    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t character = plain[bytes.data[i]];

        if (!character) {
            return false;
        }
        to[i] = character;
    }
    out->size += bytes.size;
    return true;
}

/* Spells the zeros that a line starts with, which in a file of records are most of it, and gives the rest. */
static struct span spell_gap(const struct layout *layout, struct span bytes, struct buf *out)
{
    size_t size = charset_shape(layout->style->charset, 0) ? 0 : count_zeros(bytes.data, bytes.size);

    symbols_spell_escapes(0, size, out);
    return (struct span){bytes.data + size, bytes.size - size};
}

static void decode(const struct conventions *conventions, struct span file, struct buf *out)
{
    struct layout layout = layout_of(conventions, file);
    struct symbols line = {0};
    size_t start = out->size;
    uint8_t plain[CHARSET_SIZE];

    find_plain_bytes(&layout, plain);
    for (struct span rest = layout.body, bytes; rest.size > 0;) {
        bool has_end = layout_next_line(layout.style, &rest, &bytes);

        bytes = spell_gap(&layout, bytes, out);
        if (!spell_plainly(plain, bytes, out)) {
            read_stored_line(&layout, bytes, &line);
            symbols_spell(&line, layout.style->charset, out);
        }
        if (has_end) {
            buf_add_byte(out, '\n');
        }
    }
    symbols_respell_tabs(layout.style->charset, out, start);
    symbols_free(&line);
}

/* Two kinds of blank are all that the text does not show about a line. */
static void remember_lines(const struct layout *old, struct memo *memo)
{
    struct symbols line = {0};

    for (struct span rest = old->body, bytes; old->has_low_blanks && rest.size > 0;) {
        layout_next_line(old->style, &rest, &bytes);
        read_stored_line(old, bytes, &line);
        memo_add(memo, &line, bytes);
    }
    symbols_free(&line);
}

static int encode_lines(const struct layout *old, struct span text, struct buf *file, struct error *error)
{
    struct notation notation = notation_of(old->style);
    struct symbols line = {0};
    struct memo memo = {0};
    struct span spelt;
    struct error cause;
    int result = 0;

    remember_lines(old, &memo);
    for (size_t number = 1; result == 0 && utf8_next_line(&text, &spelt); number++) {
        result = symbols_read(&line, &notation, spelt, &cause);
        if (result == 0 && file->size + line.count > LONGEST_TEXT) {
            result = fail(&cause, EFBIG, "the text is longer than any file");
        }
        if (result < 0) {
            error_set(error, "line %zu: %s", number, cause.text);
        } else if (!memo_recall(&memo, &line, file)) {
            uint8_t *bytes = buf_extend(file, line.count);

            for (size_t i = 0; i < line.count; i++) {
                bytes[i] = (uint8_t)line.at[i];
            }
        }
        buf_add_text(file, old->style->line_end);
    }
    memo_free(&memo);
    symbols_free(&line);
    return result;
}

/* Keeps the old file's style, unless the text needs the machine's own characters or would read back as
 * another. */
static int encode_edit(const struct conventions *conventions, struct span text, struct span old,
                       struct buf *file, struct error *error)
{
    struct layout layout = layout_of(conventions, old);
    int result = encode_lines(&layout, text, file, error);

    if (conventions->keeps_terminator && layout.body.size < old.size && text.size > 0) {
        buf_add_byte(file, old.data[layout.body.size]);
    }
    if (layout.style != conventions->native &&
        (result < 0 || layout_of(conventions, buf_span(file)).style != layout.style)) {
        layout.style = conventions->native;
        buf_resize(file, 0);
        result = encode_lines(&layout, text, file, result < 0 ? NULL : error);
    }
    if (result == 0 && conventions->has_records) {
        result = records_realign(file, layout.body, (uint8_t)layout.style->line_end[0], error);
    }
    return result;
}

static int encode(const struct conventions *conventions, struct span text, struct span old, struct buf *out,
                  struct error *error)
{
    struct buf file = {0};

    decode(conventions, old, &file);
    if (memo_is_unedited(&file, text)) {
        buf_add(out, old.data, old.size);
        return 0;
    }
    int result = encode_edit(conventions, text, layout_is_text(conventions, old) ? old : span_of_text(""),
                             &file, error);
    if (result == 0) {
        buf_add(out, file.data, file.size);
    }
    buf_free(&file);
    return result;
}

#define PLAIN_FORM(form, title, conventions, line_end)                                                       \
    static bool form##_recognise(struct span bytes)                                                          \
    {                                                                                                        \
        return layout_is_text(&(conventions), bytes);                                                        \
    }                                                                                                        \
    static void form##_decode(struct span bytes, struct buf *out)                                            \
    {                                                                                                        \
        decode(&(conventions), bytes, out);                                                                  \
    }                                                                                                        \
    static int form##_encode(struct span text, struct span old, struct buf *out, struct error *error)        \
    {                                                                                                        \
        return encode(&(conventions), text, old, out, error);                                                \
    }                                                                                                        \
    const struct text_form form = {.name = (title),                                                          \
                                   .recognise = form##_recognise,                                            \
                                   .decode = form##_decode,                                                  \
                                   .encode = form##_encode,                                                  \
                                   .own_line_end = (line_end)}

PLAIN_FORM(apple_text, "Apple text", apple_conventions, 0x8D);
PLAIN_FORM(prodos_text, "ProDOS text", prodos_conventions, 0);
PLAIN_FORM(atari_text, "ATASCII text", atari_conventions, 0x9B);
PLAIN_FORM(trs80_text, "TRS-80 text", trs80_conventions, 0);
