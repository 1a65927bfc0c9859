#include "text/source/source.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "text/memo.h"
#include "text/utf8.h"

enum {
    LONGEST_SLACK = 256, /* what a DOS or a file transfer leaves after the end, to fill a sector */
    HUGE_NUMBER = 1000000,
    USUAL_STEP = 10,
    LAST_COMMON_NUMBER = 65529,
};

static const char damage_mark[] = "*** damaged:";

/* A line on its way into the file. */
struct placed_line {
    unsigned number;
    size_t text_line;
    size_t start, size; /* among the edit's bytes */
};

struct edit {
    const struct assembler *assembler;
    struct source_parts old;
    struct memo memo;
    bool keeps_order; /* the old lines were out of order, so their numbers do not say where they belong */
    struct buf bytes;
    struct placed_line *lines;
    size_t count;
};

struct source_parts source_cut(struct span file, size_t header_size, size_t lines_end)
{
    return (struct source_parts){.header = {file.data, header_size},
                                 .lines = {file.data + header_size, lines_end - header_size},
                                 .tail = {file.data + lines_end, file.size - lines_end}};
}

void source_expand_tabs(struct span text, struct buf *out)
{
    size_t start = out->size;

    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '\t') {
            buf_printf(out, "%*s", (int)(SOURCE_TAB_WIDTH - (out->size - start) % SOURCE_TAB_WIDTH), "");
        } else if (text.data[i] != 0) {
            buf_add_byte(out, text.data[i]);
        }
    }
}

static struct source_parts parts_of(const struct assembler *assembler, struct span file)
{
    struct source_parts parts;

    return assembler->split(file, &parts) ? parts : source_cut(span_of_text(""), 0, 0);
}

static struct notation notation_of(const struct assembler *assembler)
{
    return (struct notation){.charset = assembler->charset, .is_listing = true, .line_end = -1};
}

static void make_symbols(const struct assembler *assembler, struct span text, struct symbols *line)
{
    struct notation notation = notation_of(assembler);

    line->count = 0;
    for (size_t i = 0; i < text.size; i++) {
        symbols_add_byte(line, assembler->charset, text.data[i]);
    }
    symbols_guard(line, &notation);
}

/* Cuts the first line off `rest`, and gives its bytes. `listed` and `line` become what it shows. */
static struct span take_line(const struct assembler *assembler, struct span *rest, unsigned *depth,
                             struct buf *listed, struct symbols *line)
{
    listed->size = 0;
    struct span bytes = {rest->data, assembler->list_line(*rest, depth, listed)};

    *rest = (struct span){rest->data + bytes.size, rest->size - bytes.size};
    make_symbols(assembler, buf_span(listed), line);
    return bytes;
}

void source_decode(const struct assembler *assembler, struct span file, struct buf *out)
{
    struct source_parts parts = parts_of(assembler, file);
    struct symbols line = {0};
    struct buf listed = {0};
    unsigned depth = 0;

    for (struct span rest = parts.lines; rest.size > 0;) {
        take_line(assembler, &rest, &depth, &listed, &line);
        symbols_spell(&line, assembler->charset, out);
        buf_add_byte(out, '\n');
    }
    if (parts.is_damaged && parts.tail.size == 0) {
        buf_printf(out, "%s the file is cut short ***\n", damage_mark);
    } else if (parts.is_damaged) {
        buf_printf(out, "%s %zu more bytes cannot be listed ***\n", damage_mark, parts.tail.size);
    }
    symbols_free(&line);
    buf_free(&listed);
}

size_t source_unshown(const struct assembler *assembler, struct span file)
{
    struct source_parts parts = parts_of(assembler, file);
    struct span tail = parts.tail;
    bool is_slack = tail.size <= LONGEST_SLACK || all_bytes(tail.data + 1, tail.size - 1, tail.data[1]);

    return parts.is_damaged || !is_slack ? tail.size : 0;
}

static bool is_blank(const struct assembler *assembler, uint8_t byte)
{
    return byte == ' ' || byte == assembler->charset->tab;
}

/* Reads the digits at `*at`. */
static unsigned read_number(struct span text, size_t *at)
{
    unsigned number = 0;

    for (; *at < text.size && isdigit(text.data[*at]); ++*at) {
        number = MIN(number * 10 + (unsigned)(text.data[*at] - '0'), (unsigned)HUGE_NUMBER);
    }
    return number;
}

static void remember_lines(struct edit *edit)
{
    struct symbols line = {0};
    struct buf listed = {0};
    unsigned depth = 0;
    long previous = -1;

    for (struct span rest = edit->old.lines; rest.size > 0;) {
        struct span bytes = take_line(edit->assembler, &rest, &depth, &listed, &line);
        long number = (long)read_number(buf_span(&listed), &(size_t){0});

        memo_add(&edit->memo, &line, bytes);
        edit->keeps_order |= number <= previous;
        previous = number;
    }
    symbols_free(&line);
    buf_free(&listed);
}

/* `at` is where the number ends. */
static int store_changed(struct edit *edit, unsigned number, struct span text, size_t at, struct error *error)
{
    const struct assembler *assembler = edit->assembler;

    if (number > assembler->last_number) {
        return fail(error, EINVAL, "line numbers go up to %u", assembler->last_number);
    }
    if (at < text.size && !is_blank(assembler, text.data[at])) {
        return fail(error, EINVAL, "a blank must follow the line number");
    }
    at += at < text.size && text.data[at] == ' ';
    return assembler->store_line(number, (struct span){text.data + at, text.size - at}, &edit->bytes, error);
}

/* Adds a line that is in the machine's characters, unless it is blank. */
static int place_line(struct edit *edit, struct span text, size_t text_line, struct symbols *scratch,
                      struct error *error)
{
    size_t first = 0;

    while (first < text.size && is_blank(edit->assembler, text.data[first])) {
        first++;
    }
    size_t at = first;
    struct placed_line line = {read_number(text, &at), text_line, edit->bytes.size, 0};
    struct error cause;

    if (at == first) {
        return at == text.size ? 0 : fail(error, EINVAL, "text line %zu has no line number", text_line);
    }
    make_symbols(edit->assembler, text, scratch);
    if (!memo_recall(&edit->memo, scratch, &edit->bytes) &&
        store_changed(edit, line.number, text, at, &cause) < 0) {
        return fail(error, EINVAL, "source line %.*s (text line %zu): %s", (int)MIN(at - first, 10),
                    (const char *)text.data + first, text_line, cause.text);
    }
    line.size = edit->bytes.size - line.start;
    edit->lines = mem_grow(edit->lines, edit->count, sizeof line);
    edit->lines[edit->count++] = line;
    return 0;
}

static bool is_damage_mark(struct span line)
{
    return line.size >= strlen(damage_mark) && memcmp(line.data, damage_mark, strlen(damage_mark)) == 0;
}

static int read_lines(struct edit *edit, struct span text, struct error *error)
{
    struct notation notation = notation_of(edit->assembler);
    struct symbols line = {0};
    struct buf typed = {0};
    struct span spelt;
    struct error cause;
    int result = 0;

    for (size_t text_line = 1; result == 0 && utf8_next_line(&text, &spelt); text_line++) {
        result = symbols_read(&line, &notation, spelt, &cause);
        if (result < 0) {
            error_set(error, "text line %zu: %s", text_line, cause.text);
        } else if (!is_damage_mark(spelt)) {
            buf_resize(&typed, line.count);
            for (size_t i = 0; i < line.count; i++) {
                typed.data[i] = (uint8_t)line.at[i];
            }
            result = place_line(edit, buf_span(&typed), text_line, &line, error);
        }
    }
    symbols_free(&line);
    buf_free(&typed);
    return result;
}

static int compare_lines(const void *left, const void *right)
{
    const struct placed_line *a = left;
    const struct placed_line *b = right;

    if (a->number != b->number) {
        return a->number < b->number ? -1 : 1;
    }
    return (a->text_line > b->text_line) - (a->text_line < b->text_line);
}

/* Two lines with one number are refused: a line copied in an editor would silently take its model's place. */
static int sort_lines(struct edit *edit, struct notes *notes, struct error *error)
{
    size_t sorted = 1;

    while (sorted < edit->count && edit->lines[sorted - 1].number < edit->lines[sorted].number) {
        sorted++;
    }
    if (sorted >= edit->count) {
        return 0;
    }
    notes_add(notes, "the lines were sorted, since source line %u (text line %zu) was out of order",
              edit->lines[sorted].number, edit->lines[sorted].text_line);
    qsort(edit->lines, edit->count, sizeof *edit->lines, compare_lines);
    for (const struct placed_line *line = edit->lines + 1; line < edit->lines + edit->count; line++) {
        if (line->number == line[-1].number) {
            return fail(error, EINVAL, "source line %u (text line %zu): text line %zu has this number too",
                        line->number, line->text_line, line[-1].text_line);
        }
    }
    return 0;
}

static int join_lines(const struct edit *edit, const char *name, struct buf *out, struct error *error)
{
    struct buf lines = {0};

    for (size_t i = 0; i < edit->count; i++) {
        buf_add(&lines, buf_span(&edit->bytes).data + edit->lines[i].start, edit->lines[i].size);
    }
    int result = lines.size == 0 && edit->old.is_damaged
                     ? fail(error, EINVAL, "the damaged part needs a line before it; or delete the file")
                     : edit->assembler->join(&edit->old, name, buf_span(&lines), out, error);
    buf_free(&lines);
    return result;
}

static bool is_unedited(const struct assembler *assembler, struct span text, struct span old)
{
    struct source_parts parts;
    struct buf shown = {0};

    if (!assembler->split(old, &parts)) {
        return false;
    }
    source_decode(assembler, old, &shown);
    return memo_is_unedited(&shown, text);
}

int source_encode(const struct assembler *assembler, const char *name, struct span text, struct span old,
                  struct buf *out, struct notes *notes, struct error *error)
{
    struct edit edit = {.assembler = assembler, .old = parts_of(assembler, old)};

    if (is_unedited(assembler, text, old)) {
        buf_add(out, old.data, old.size);
        return 0;
    }
    remember_lines(&edit);
    int result = read_lines(&edit, text, error);
    result = result < 0 || edit.keeps_order ? result : sort_lines(&edit, notes, error);
    result = result < 0 ? result : join_lines(&edit, name, out, error);
    if (result == 0 && edit.old.is_damaged) {
        notes_add(notes,
                  "is still damaged after its last line; delete the file first to be rid of that part");
    }
    memo_free(&edit.memo);
    buf_free(&edit.bytes);
    free(edit.lines);
    return result;
}

bool source_number_lines(struct buf *text)
{
    struct buf numbered = {0};
    size_t count = 0;

    for (struct span rest = buf_span(text), line; utf8_next_line(&rest, &line); count++) {
        size_t at = 0;

        while (at < line.size && isblank(line.data[at])) {
            at++;
        }
        if (at < line.size && isdigit(line.data[at])) {
            return false;
        }
    }
    size_t step = count * USUAL_STEP <= LAST_COMMON_NUMBER ? USUAL_STEP : 1;
    size_t number = 0;
    for (struct span rest = buf_span(text), line; utf8_next_line(&rest, &line);) {
        buf_printf(&numbered, "%zu ", number += step);
        buf_add(&numbered, line.data, line.size);
        buf_add_byte(&numbered, '\n');
    }
    buf_free(text);
    *text = numbered;
    return count > 0;
}
