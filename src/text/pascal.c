/* The text files of Apple Pascal to UTF-8 and back: a page for the editor, then pages of whole lines, each
 * filled up with zeros. A line may start with a code for its indent. */
#include <string.h>

#include "base/bytes.h"
#include "text/memo.h"
#include "text/text.h"
#include "text/utf8.h"

enum {
    PAGE = 1024,
    PAGE_ROOM = PAGE - 1, /* the editor finds the end of a page by its first zero */
    LINE_END = '\r',
    INDENT = 0x10, /* then NO_INDENT plus the number of blanks */
    NO_INDENT = 32,
    DEEPEST_INDENT = 95, /* the most that keeps the byte in ASCII */
    INDENT_SIZE = 2,
};

static const struct notation notation = {.charset = &apple_low_charset, .line_end = LINE_END};

/* What Pascal reads of the page at this offset: whatever follows a zero is stale. */
static struct span page_at(struct span file, size_t offset)
{
    size_t size = MIN(PAGE, file.size - offset);
    const uint8_t *zero = memchr(file.data + offset, 0, size);

    return (struct span){file.data + offset, zero ? (size_t)(zero - file.data) - offset : size};
}

static void join_pages(struct span file, struct buf *body)
{
    for (size_t offset = PAGE; offset < file.size; offset += PAGE) {
        struct span page = page_at(file, offset);

        buf_add(body, page.data, page.size);
    }
}

/* Cuts the first line off `rest`, and gives its bytes and its characters. Returns whether it had an end. */
static bool next_line(struct span *rest, struct span *bytes, struct symbols *line)
{
    size_t at = 0;

    line->count = 0;
    if (rest->size >= INDENT_SIZE && rest->data[0] == INDENT && rest->data[1] != LINE_END) {
        for (unsigned blank = NO_INDENT; blank < rest->data[1]; blank++) {
            symbols_add(line, ' ');
        }
        at = INDENT_SIZE;
    }
    for (; at < rest->size && rest->data[at] != LINE_END; at++) {
        symbols_add_byte(line, notation.charset, rest->data[at]);
    }
    symbols_guard(line, &notation);

    bool has_end = at < rest->size;
    *bytes = (struct span){rest->data, at};
    *rest = (struct span){rest->data + at + has_end, rest->size - at - has_end};
    return has_end;
}

static void decode(struct span file, struct buf *out)
{
    struct buf body = {0};
    struct symbols line = {0};

    join_pages(file, &body);
    for (struct span rest = buf_span(&body), bytes; rest.size > 0;) {
        bool has_end = next_line(&rest, &bytes, &line);

        symbols_spell(&line, notation.charset, out);
        if (has_end) {
            buf_add_byte(out, '\n');
        }
    }
    symbols_free(&line);
    buf_free(&body);
}

/* Whole pages, the last with its zero, that end their lines and hold little but ASCII. */
static bool recognise(struct span file)
{
    size_t all = 0;
    size_t odd = 0;

    if (file.size <= PAGE || file.size % PAGE != 0 || page_at(file, file.size - PAGE).size == PAGE) {
        return false;
    }
    for (size_t offset = PAGE; offset < file.size; offset += PAGE) {
        struct span page = page_at(file, offset);

        if (page.size == 0 ? !all_bytes(page.data, PAGE, 0) : page.data[page.size - 1] != LINE_END) {
            return false;
        }
        for (size_t i = 0; i < page.size; i++) {
            uint8_t byte = page.data[i];

            odd += byte > '~' || (byte < ' ' && byte != LINE_END && byte != INDENT && byte != '\t');
        }
        all += page.size;
    }
    return all > 0 && odd * 16 <= all;
}

static void remember_lines(struct span body, struct memo *memo)
{
    struct symbols line = {0};

    for (struct span bytes; body.size > 0;) {
        next_line(&body, &bytes, &line);
        memo_add(memo, &line, bytes);
    }
    symbols_free(&line);
}

static void encode_line(const struct symbols *line, struct buf *bytes)
{
    size_t blanks = 0;

    while (blanks < MIN(line->count, DEEPEST_INDENT) && line->at[blanks] == ' ') {
        blanks++;
    }
    /* A line that starts with the code's own byte gets a code too, so that it is not taken for one. */
    if (blanks > 0 || (line->count > 0 && (uint8_t)line->at[0] == INDENT)) {
        buf_add(bytes, (uint8_t[]){INDENT, (uint8_t)(NO_INDENT + blanks)}, INDENT_SIZE);
    }
    for (size_t i = blanks; i < line->count; i++) {
        buf_add_byte(bytes, (uint8_t)line->at[i]);
    }
}

static void end_page(struct buf *file)
{
    buf_resize(file, pieces(file->size, PAGE) * PAGE);
}

static int add_line(struct span bytes, struct buf *file, struct error *error)
{
    if (memchr(bytes.data, 0, bytes.size)) {
        return fail(error, EINVAL, "Pascal text cannot hold a zero byte, which would end the page");
    }
    if (bytes.size >= PAGE_ROOM) {
        return fail(error, EINVAL, "a line of Pascal text holds at most %d characters, and this has %zu",
                    PAGE_ROOM - 1, bytes.size);
    }
    if (file->size > LONGEST_TEXT) {
        return fail(error, EFBIG, "the text is longer than any file");
    }
    if (file->size % PAGE + bytes.size >= PAGE_ROOM) {
        end_page(file);
    }
    buf_add(file, bytes.data, bytes.size);
    buf_add_byte(file, LINE_END);
    return 0;
}

static int encode_lines(struct span text, struct memo *memo, struct buf *file, struct error *error)
{
    struct symbols line = {0};
    struct buf bytes = {0};
    struct span spelt;
    struct error cause;
    int result = 0;

    for (size_t number = 1; result == 0 && utf8_next_line(&text, &spelt); number++) {
        buf_resize(&bytes, 0);
        result = symbols_read(&line, &notation, spelt, &cause);
        if (result == 0 && !memo_recall(memo, &line, &bytes)) {
            encode_line(&line, &bytes);
        }
        result = result < 0 ? result : add_line(buf_span(&bytes), file, &cause);
        if (result < 0) {
            error_set(error, "line %zu: %s", number, cause.text);
        }
    }
    buf_free(&bytes);
    symbols_free(&line);
    return result;
}

static int encode(struct span text, struct span old, struct buf *out, struct error *error)
{
    struct buf file = {0};
    struct buf body = {0};
    struct memo memo = {0};

    decode(old, &file);
    if (memo_is_unedited(&file, text) && old.size >= PAGE) {
        buf_add(out, old.data, old.size);
        return 0;
    }
    join_pages(old, &body);
    remember_lines(buf_span(&body), &memo);

    /* The editor keeps its margins and markers in the first page, and takes zeros for its usual ones. */
    memcpy(buf_extend(&file, PAGE), old.data, old.size >= PAGE ? PAGE : 0);
    int result = encode_lines(text, &memo, &file, error);
    if (result == 0) {
        buf_extend(&file, file.size == PAGE);
        end_page(&file);
        buf_add(out, file.data, file.size);
    }
    memo_free(&memo);
    buf_free(&body);
    buf_free(&file);
    return result;
}

const struct text_form pascal_text = {
    .name = "Pascal text",
    .recognise = recognise,
    .decode = decode,
    .encode = encode,
};
