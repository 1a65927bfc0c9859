/* Atari BASIC: the SAVE file, and listing. */
#include "base/bytes.h"
#include "text/basic/atari_number.h"
#include "text/basic/atari_syntax.h"
#include "text/basic/program.h"

/* The words of the header: addresses counted from LOMEM, of which the file holds VNT to STARP. */
enum pointer {
    LOMEM,
    VNT,
    VNTD,
    VVT,
    STMTAB,
    STMCUR,
    STARP,
    POINTER_COUNT,
};

enum {
    HEADER_SIZE = 2 * POINTER_COUNT,
    USUAL_VNT = 0x100,
    LINE_NUMBER = 0,
    LINE_LENGTH = 2,
    LINE_BODY = 3,
    COMMAND_LINE = 32768, /* the number of the line that was last typed without one; it ends the program */
};

static const struct charset *const charset = &atascii_charset;

/* Cuts the first statement off a line's body, and gives it without the offset of the next. Empty if
 * malformed. */
static struct span next_statement(struct span body, size_t *at)
{
    size_t start = *at + 1;
    size_t end = body.data[*at] > LINE_BODY ? (size_t)body.data[*at] - LINE_BODY : 0;

    if (end < start + 2 || end > body.size) {
        *at = body.size;
        return span_of_text("");
    }
    *at = end;
    return (struct span){body.data + start, end - start};
}

/* The size of the operand or operator at an index, or 0 if Atari BASIC has none like it. */
static size_t token_size(const struct variables *variables, struct span statement, size_t at)
{
    uint8_t token = statement.data[at];
    size_t size = 1;

    if (token == ATARI_NUMBER) {
        size += ATARI_NUMBER_SIZE;
    } else if (token == ATARI_STRING) {
        size += 1 + (at + 1 < statement.size ? (size_t)statement.data[at + 1] : 0);
    } else if (token >= ATARI_FIRST_VARIABLE ? token >= ATARI_FIRST_VARIABLE + variables->count
                                             : token < ATARI_FIRST_OPERATOR || token >= ATARI_TOKEN_COUNT) {
        return 0;
    }
    return size <= statement.size - at ? size : 0;
}

static bool is_sound_statement(const struct variables *variables, struct span statement, bool is_last)
{
    if (statement.size == 0 || statement.data[0] >= ATARI_STATEMENT_COUNT) {
        return false;
    }
    if (atari_statement_is_raw(statement.data[0])) {
        return is_last && statement.data[statement.size - 1] == ATARI_END_OF_TEXT;
    }
    for (size_t at = 1, size; (size = token_size(variables, statement, at)) > 0; at += size) {
        uint8_t token = statement.data[at];

        if (at + size == statement.size) {
            return token == ATARI_COLON || token == (is_last ? ATARI_END_OF_LINE : ATARI_THEN);
        }
    }
    return false;
}

static bool is_sound_line(const struct variables *variables, struct span body)
{
    for (size_t at = 0; at < body.size;) {
        struct span statement = next_statement(body, &at);

        if (!is_sound_statement(variables, statement, at == body.size)) {
            return false;
        }
    }
    return true;
}

/* Turns the header's addresses into offsets in the file. STMCUR is left out, since protection often spoils
 * it. */
static bool read_header(struct span file, size_t offsets[POINTER_COUNT])
{
    if (file.size < HEADER_SIZE || get_le16(file.data + 2 * LOMEM) != 0 ||
        get_le16(file.data + 2 * VNT) < USUAL_VNT) {
        return false;
    }
    size_t vnt = get_le16(file.data + 2 * VNT);
    size_t previous = vnt;
    for (size_t pointer = VNT; pointer < POINTER_COUNT; pointer++) {
        size_t address = pointer == STMCUR ? previous : get_le16(file.data + 2 * pointer);

        if (address < previous) {
            return false;
        }
        offsets[pointer] = address - vnt + HEADER_SIZE;
        previous = address;
    }
    return offsets[STARP] <= file.size && offsets[STMTAB] < offsets[STARP];
}

static struct span between(struct span file, size_t start, size_t end)
{
    return (struct span){file.data + start, end - start};
}

static struct variables *variables_of(struct program *program)
{
    if (!program->variables) {
        program->variables = mem_alloc(1, sizeof *program->variables);
    }
    return program->variables;
}

static bool split(struct span file, struct program *program)
{
    size_t offsets[POINTER_COUNT];

    if (!read_header(file, offsets) ||
        !variables_load(variables_of(program), between(file, offsets[VNT], offsets[VVT]),
                        between(file, offsets[VVT], offsets[STMTAB]))) {
        return false;
    }
    program->origin = get_le16(file.data + 2 * VNT);
    program->tail = between(file, offsets[STARP], file.size);
    for (size_t at = offsets[STMTAB]; at < offsets[STARP]; at += file.data[at + LINE_LENGTH]) {
        const uint8_t *line = file.data + at;
        size_t room = offsets[STARP] - at;

        if (room >= LINE_LENGTH && get_le16(line + LINE_NUMBER) >= COMMAND_LINE) {
            break;
        }
        if (room <= LINE_BODY || line[LINE_LENGTH] <= LINE_BODY || line[LINE_LENGTH] > room) {
            return false;
        }
        struct span body = between(file, at + LINE_BODY, at + line[LINE_LENGTH]);
        if (!is_sound_line(program->variables, body)) {
            return false;
        }
        program_add_line(program, get_le16(line + LINE_NUMBER), body);
    }
    return true;
}

static void list_text(struct span text, bool is_quoted, struct symbols *line)
{
    for (size_t i = 0; i < text.size; i++) {
        if (is_quoted && text.data[i] == '"') {
            symbols_add(line, '"' | ESCAPED);
        } else {
            symbols_add_byte(line, charset, text.data[i]);
        }
    }
}

static void list_escapes(struct span bytes, struct symbols *line)
{
    for (size_t i = 0; i < bytes.size; i++) {
        symbols_add(line, bytes.data[i] | ESCAPED);
    }
}

static void list_token(const struct variables *variables, struct span token, struct symbols *line)
{
    uint8_t first = token.data[0];

    if (first >= ATARI_FIRST_VARIABLE) {
        symbols_add_ascii(line, charset, variables->items[first - ATARI_FIRST_VARIABLE].name);
    } else if (first == ATARI_NUMBER) {
        atari_number_list(token.data + 1, line);
    } else if (first == ATARI_STRING) {
        symbols_add(line, '"');
        list_text(between(token, 2, token.size), true, line);
        symbols_add(line, '"');
    } else {
        const char *padding =
            first < ATARI_FIRST_FUNCTION && is_capital(atari_spellings[first][0]) ? " " : "";

        symbols_add_ascii(line, charset, padding);
        symbols_add_ascii(line, charset, atari_spellings[first]);
        symbols_add_ascii(line, charset, padding);
    }
}

/* In the escaped form, only what does not depend on the grammar is spelt out: names, strings and the
 * terminator. */
static void list_statement(const struct variables *variables, struct span statement, bool is_escaped,
                           struct symbols *line)
{
    uint8_t first = statement.data[0];

    if (is_escaped) {
        symbols_add(line, first | ESCAPED);
    } else if (first != ATARI_IMPLIED_LET) {
        symbols_add_ascii(line, charset, atari_statement_word(first));
        symbols_add(line, ' ');
    }
    if (atari_statement_is_raw(first)) {
        list_text(between(statement, 1, statement.size - 1), false, line);
        return;
    }
    for (size_t at = 1, size = 0; at < statement.size; at += size) {
        size = token_size(variables, statement, at);
        struct span token = between(statement, at, at + size);
        bool is_last = at + size == statement.size;

        if (is_escaped && !is_last) {
            symbols_add(line, ' ');
        }
        if (is_escaped && !is_last && token.data[0] < ATARI_FIRST_VARIABLE && token.data[0] != ATARI_STRING) {
            list_escapes(token, line);
        } else {
            list_token(variables, token, line);
        }
    }
}

/* Whether typing a listed statement gives one that lists the same. */
static bool reads_back(struct variables *variables, const struct symbols *listed)
{
    struct scanner in = {listed, charset, 0};
    struct symbols again = {0};
    struct buf tokens = {0};
    size_t count = variables->count;

    if (atari_parse_statement(variables, &in, &tokens, NULL) == 0 && variables->count == count) {
        list_statement(variables, buf_span(&tokens), false, &again);
        program_guard(&again, charset);
    }
    variables->count = count;
    bool is_same = again.count > 0 && span_equal(symbols_span(&again), symbols_span(listed));
    symbols_free(&again);
    buf_free(&tokens);
    return is_same;
}

static void list(struct program *program, struct span body, struct symbols *line)
{
    struct symbols listed = {0};

    for (size_t at = 0; at < body.size; listed.count = 0) {
        struct span statement = next_statement(body, &at);

        list_statement(program->variables, statement, false, &listed);
        program_guard(&listed, charset);
        list_statement(program->variables, statement, !reads_back(program->variables, &listed), line);
    }
    symbols_free(&listed);
}

static int tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error)
{
    do {
        size_t start = body->size;

        buf_add_byte(body, 0);
        int result = atari_parse_statement(variables_of(program), in, body, error);
        if (result < 0) {
            return result;
        }
        if (body->size > program->dialect->longest_body) {
            return fail(error, EINVAL, "the line is too long; split it");
        }
        body->data[start] = (uint8_t)(LINE_BODY + body->size);
    } while (scan_skip_blanks(in) != SCAN_END);
    return is_sound_line(program->variables, buf_span(body))
               ? 0
               : fail(error, EINVAL, "syntax error: a statement is unfinished");
}

static void add_line(struct buf *file, unsigned number, struct span body)
{
    uint8_t *line = buf_extend(file, LINE_BODY);

    put_le16(line + LINE_NUMBER, number);
    line[LINE_LENGTH] = (uint8_t)(LINE_BODY + body.size);
    buf_add(file, body.data, body.size);
}

/* Revision B moves VNT up with every SAVE and writes as much again past STARP, so the two carry over
 * together. */
static int join(const struct program *program, struct buf *file, struct error *error)
{
    static const struct variables none;
    static const uint8_t end_statement[] = {LINE_BODY + 3, ATARI_END, ATARI_END_OF_LINE};
    const struct variables *variables = program->variables ? program->variables : &none;
    size_t file_address = MAX(program->origin, USUAL_VNT) - HEADER_SIZE;
    size_t offsets[POINTER_COUNT];

    buf_extend(file, HEADER_SIZE);
    offsets[VNT] = file->size;
    variables_add_vnt(variables, file);
    offsets[VNTD] = file->size;
    buf_add_byte(file, 0);
    offsets[VVT] = file->size;
    variables_add_vvt(variables, file);
    offsets[STMTAB] = file->size;
    for (size_t i = 0; i < program->count; i++) {
        add_line(file, program->lines[i].number, program->lines[i].body);
    }
    offsets[STMCUR] = file->size;
    add_line(file, COMMAND_LINE, (struct span){end_statement, sizeof end_statement});
    offsets[STARP] = file->size;
    buf_add(file, program->tail.data, program->tail.size);
    for (size_t pointer = VNT; pointer < POINTER_COUNT; pointer++) {
        put_le16(file->data + 2 * pointer, file_address + offsets[pointer]);
    }
    return program_check_end(file_address + offsets[STARP], error);
}

static const struct dialect dialect = {
    .charset = &atascii_charset,
    .last_number = COMMAND_LINE - 1,
    .longest_body = UINT8_MAX - LINE_BODY,
    .stray_bytes = 16, /* revision B of the ROM */
    .record_size = 128,
    .split = split,
    .list = list,
    .tokenise = tokenise,
    .join = join,
};

PROGRAM_FORM(atari_basic, "Atari BASIC", dialect);
