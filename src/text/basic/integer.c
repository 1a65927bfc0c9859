/* Integer BASIC: the file, and listing. */
#include <string.h>

#include "base/bytes.h"
#include "text/basic/integer_syntax.h"
#include "text/basic/program.h"

enum {
    LINE_LENGTH = 0,
    LINE_NUMBER = 1,
    LINE_BODY = 3,
    LINE_OVERHEAD = LINE_BODY + 1,
    CONSTANT_SIZE = 3, /* its first digit, then its value */
};

static const struct charset *const charset = &apple_high_charset;

/* The size of the token, name, constant, string or remark that code starts with, or 0 if it is malformed. */
static size_t item_size(struct span code)
{
    uint8_t first = code.data[0];
    size_t size = 1;

    if (first == INTEGER_REM) {
        return code.size;
    }
    if (first == INTEGER_OPEN_QUOTE) {
        const uint8_t *end = memchr(code.data, INTEGER_CLOSE_QUOTE, code.size);
        return end ? (size_t)(end + 1 - code.data) : 0;
    }
    if (is_digit(first ^ INTEGER_TEXT)) {
        return code.size >= CONSTANT_SIZE ? CONSTANT_SIZE : 0;
    }
    while (first >= INTEGER_TEXT && size < code.size && code.data[size] >= INTEGER_TEXT) {
        size++;
    }
    return first == INTEGER_END_OF_LINE ? 0 : size;
}

static struct span after(struct span code, size_t size)
{
    return (struct span){code.data + size, code.size - size};
}

static bool is_sound(struct span code)
{
    size_t size = 0;

    while (code.size > 0 && (size = item_size(code)) > 0) {
        code = after(code, size);
    }
    return size > 0;
}

static void list_text(struct span text, struct symbols *line)
{
    symbols_add_bytes(line, charset, text);
}

/* Quotes inside a string read back only if they are all at its end. */
static void list_string(struct span text, struct symbols *line)
{
    static const uint8_t quote = '"' | INTEGER_TEXT;
    const uint8_t *first = memchr(text.data, quote, text.size);
    bool needs_escapes = first && !all_bytes(first, (size_t)(text.data + text.size - first), quote);

    symbols_add(line, quote);
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == quote && needs_escapes) {
            symbols_add(line, quote | ESCAPED);
        } else {
            symbols_add_byte(line, charset, text.data[i]);
        }
    }
    symbols_add(line, quote);
}

/* LIST sets a word apart with blanks, and takes everything from "@" on for a letter. */
static void list_token(uint8_t token, struct symbols *line)
{
    const char *word = integer_spellings[token];

    if (word[0] >= '@' && line->count > 0 && line->at[line->count - 1] != (' ' | INTEGER_TEXT)) {
        symbols_add_ascii(line, charset, " ");
    }
    symbols_add_ascii(line, charset, word);
    if (word[strlen(word) - 1] >= '@') {
        symbols_add_ascii(line, charset, " ");
    }
}

static void list_as_machine(struct span code, struct symbols *line)
{
    for (size_t size = 0; code.size > 0 && (size = item_size(code)) > 0; code = after(code, size)) {
        uint8_t first = code.data[0];

        if (first == INTEGER_OPEN_QUOTE) {
            list_string((struct span){code.data + 1, size - 2}, line);
        } else if (is_digit(first ^ INTEGER_TEXT)) {
            symbols_add_number(line, charset, get_le16(code.data + 1), 0);
        } else if (first >= INTEGER_TEXT) {
            list_text((struct span){code.data, size}, line);
        } else {
            list_token(first, line);
            list_text((struct span){code.data + 1, size - 1}, line);
        }
    }
    program_guard(line, charset);
}

/* Lists a line into an empty `line`, and tells whether typing that gives one that lists the same. */
static bool lists_faithfully(struct span body, struct symbols *line)
{
    struct symbols again = {0};
    struct buf tokens = {0};

    list_as_machine(body, line);
    bool is_same = integer_parse(&(struct scanner){line, charset, 0}, &tokens, NULL) == 0 && line->count > 0;
    if (is_same && !span_equal(buf_span(&tokens), body)) {
        list_as_machine(buf_span(&tokens), &again);
        is_same = span_equal(symbols_span(&again), symbols_span(line));
    }
    symbols_free(&again);
    buf_free(&tokens);
    return is_same;
}

/* A line that the machine would not take is shown byte for byte, starting with an escape. */
static void list(struct program *program, struct span body, struct symbols *line)
{
    (void)program;
    if (!lists_faithfully(body, line)) {
        line->count = 0;
        symbols_add(line, body.data[0] | ESCAPED);
        list_text(after(body, 1), line);
    }
}

static int tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error)
{
    int result = 0;

    if (scan_skip_blanks(in) == SCAN_ESCAPE) {
        scan_rest(in, body);
    } else {
        result = integer_parse(in, body, error);
    }
    if (result == 0 && body->size > program->dialect->longest_body) {
        return fail(error, EINVAL, "the line is too long; split it");
    }
    if (result == 0 && !is_sound(buf_span(body))) {
        return fail(error, EINVAL, "the escapes do not spell a line of Integer BASIC");
    }
    return result;
}

/* A few bytes of data can look like a line, so look for one that the machine would take. */
static bool has_real_line(const struct program *program)
{
    static const size_t most_tries = 4;
    struct symbols line = {0};
    bool is_real = false;

    for (size_t i = 0; i < MIN(program->count, most_tries) && !is_real; i++) {
        line.count = 0;
        is_real = lists_faithfully(program->lines[i].body, &line);
    }
    symbols_free(&line);
    return is_real;
}

/* There is no end mark: machine code starts where the lines stop making sense. */
static bool split(struct span file, struct program *program)
{
    if (file.size > UINT16_MAX) {
        return false;
    }
    for (; file.size > 0; file = after(file, file.data[LINE_LENGTH])) {
        size_t length = file.data[LINE_LENGTH];

        if (length <= LINE_OVERHEAD || length > file.size || file.data[length - 1] != INTEGER_END_OF_LINE) {
            break;
        }
        struct span body = {file.data + LINE_BODY, length - LINE_OVERHEAD};
        if (!is_sound(body)) {
            break;
        }
        program_add_line(program, get_le16(file.data + LINE_NUMBER), body);
    }
    program->tail = file;
    return has_real_line(program);
}

/* The file is loaded so that it ends at HIMEM, so machine code at its end keeps its address by itself. */
static int join(const struct program *program, struct buf *file, struct error *error)
{
    for (size_t i = 0; i < program->count; i++) {
        struct span body = program->lines[i].body;
        uint8_t *line = buf_extend(file, body.size + LINE_OVERHEAD);

        line[LINE_LENGTH] = (uint8_t)(body.size + LINE_OVERHEAD);
        put_le16(line + LINE_NUMBER, program->lines[i].number);
        memcpy(line + LINE_BODY, body.data, body.size);
        line[LINE_BODY + body.size] = INTEGER_END_OF_LINE;
    }
    buf_add(file, program->tail.data, program->tail.size);
    return program_check_end(file->size, error);
}

static enum sign sign(struct span code, const char *words)
{
    enum sign best = SIGN_NONE;

    for (size_t size = 0; code.size > 0 && (size = item_size(code)) > 0; code = after(code, size)) {
        enum sign each = integer_sign(code, words);

        best = MAX(best, each);
    }
    return best;
}

static const struct dialect dialect = {
    .charset = &apple_high_charset,
    .last_number = 32767,
    .has_credit_lines = true,
    .number_width = 5,
    .longest_body = UINT8_MAX - LINE_OVERHEAD,
    .split = split,
    .list = list,
    .tokenise = tokenise,
    .join = join,
    .sign = sign,
};

PROGRAM_FORM(integer_basic, "Integer BASIC", dialect);
