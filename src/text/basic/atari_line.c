#include "text/basic/atari_line.h"

#include <string.h>

#include "text/basic/atari_number.h"
#include "text/basic/program.h"

static const struct charset *const charset = &atascii_charset;

struct span atari_next_statement(struct span body, size_t *at)
{
    size_t start = *at + 1;
    size_t end = body.data[*at] > ATARI_LINE_HEADER ? (size_t)body.data[*at] - ATARI_LINE_HEADER : 0;

    if (end <= start || end > body.size) {
        *at = body.size;
        return span_of_text("");
    }
    *at = end;
    return (struct span){body.data + start, end - start};
}

/* The index of the variable that a whole token stands for, or SIZE_MAX. */
static size_t variable_of(const uint8_t *token)
{
    if (token[0] == T_HIGH_VARIABLE) {
        return token[1] ^ (size_t)T_FIRST_VARIABLE;
    }
    return token[0] >= T_FIRST_VARIABLE ? token[0] ^ (size_t)T_FIRST_VARIABLE : SIZE_MAX;
}

size_t atari_token_size(const struct variables *variables, struct span statement, size_t at)
{
    const uint8_t *token = statement.data + at;
    size_t room = statement.size - at;
    size_t size = 1;

    if (token[0] == T_NUMBER || (variables->is_turbo && token[0] == T_HEX_NUMBER)) {
        size += ATARI_NUMBER_SIZE;
    } else if (token[0] == T_STRING) {
        size += 1 + (room > 1 ? (size_t)token[1] : 0);
    } else if (variables->is_turbo && token[0] == T_HIGH_VARIABLE) {
        size = room > 1 && variable_of(token) < variables->count ? 2 : 0;
    } else if (token[0] >= T_FIRST_VARIABLE) {
        size = variable_of(token) < variables->count;
    } else {
        size =
            token[0] >= T_COMMA && token[0] < (variables->is_turbo ? TURBO_TOKEN_COUNT : ATARI_TOKEN_COUNT);
    }
    return size <= room ? size : 0;
}

static bool is_sound_statement(const struct variables *variables, struct span statement, bool is_last)
{
    if (statement.size == 0 ||
        statement.data[0] >= (variables->is_turbo ? TURBO_STATEMENT_COUNT : ATARI_STATEMENT_COUNT)) {
        return false;
    }
    if (statement.data[0] == S_DASHES) {
        return is_last &&
               (statement.size == 1 || (statement.size == 2 && statement.data[1] == T_END_OF_TEXT));
    }
    if (atari_statement_is_raw(statement.data[0])) {
        return is_last && statement.data[statement.size - 1] == T_END_OF_TEXT;
    }
    for (size_t at = 1, size; at < statement.size && (size = atari_token_size(variables, statement, at)) > 0;
         at += size) {
        uint8_t token = statement.data[at];

        if (at + size == statement.size) {
            return token == T_COLON || token == (is_last ? T_END_OF_LINE : T_THEN);
        }
    }
    return false;
}

bool atari_line_is_sound(const struct variables *variables, struct span body)
{
    for (size_t at = 0; at < body.size;) {
        struct span statement = atari_next_statement(body, &at);

        if (!is_sound_statement(variables, statement, at == body.size)) {
            return false;
        }
    }
    return true;
}

static void list_string(const struct variables *variables, struct span text, struct symbols *line)
{
    symbols_add(line, '"');
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] != '"') {
            symbols_add_byte(line, charset, text.data[i]);
        } else if (variables->is_turbo) {
            symbols_add_ascii(line, charset, "\"\"");
        } else {
            symbols_add(line, '"' | ESCAPED);
        }
    }
    symbols_add(line, '"');
}

static void list_escapes(struct span bytes, struct symbols *line)
{
    for (size_t i = 0; i < bytes.size; i++) {
        symbols_add(line, bytes.data[i] | ESCAPED);
    }
}

static void list_operator(const struct variables *variables, uint8_t token, struct symbols *line)
{
    static const uint8_t words[] = {T_GOTO, T_GOSUB, T_TO,  T_STEP, T_THEN, T_NOT,     T_OR,
                                    T_AND,  T_EXOR,  T_DIV, T_MOD,  T_EXEC, T_GO_LABEL};
    const char *padding = memchr(words, token, sizeof words) ? " " : "";

    symbols_add_ascii(line, charset, variables->is_turbo && token == T_NOT ? "" : padding);
    symbols_add_ascii(line, charset, atari_spellings[token]);
    symbols_add_ascii(line, charset, padding);
}

static void list_token(const struct variables *variables, struct span token, struct symbols *line)
{
    uint8_t first = token.data[0];

    if (variable_of(token.data) != SIZE_MAX) {
        symbols_add_ascii(line, charset, variables->items[variable_of(token.data)].name);
    } else if (first == T_NUMBER) {
        atari_number_list(token.data + 1, line);
    } else if (first == T_STRING) {
        list_string(variables, (struct span){token.data + 2, token.size - 2}, line);
    } else if (first != T_HEX_NUMBER) {
        list_operator(variables, first, line);
    } else if (!atari_number_list_hex(token.data + 1, line)) {
        list_escapes(token, line);
    }
}

static void list_escaped_token(const struct variables *variables, struct span token, struct symbols *line)
{
    size_t variable = variable_of(token.data);

    symbols_add_ascii(line, charset,
                      variable != SIZE_MAX && variables_is_label(variables, variable) ? " #" : " ");
    if (variable != SIZE_MAX || token.data[0] == T_STRING) {
        list_token(variables, token, line);
    } else {
        list_escapes(token, line);
    }
}

/* In the escaped form, only what does not depend on the grammar is spelt out: names, strings and the
 * terminator. */
static void list_statement(const struct variables *variables, struct span statement, bool is_escaped,
                           struct symbols *line)
{
    uint8_t first = statement.data[0];

    if (first == S_DASHES) {
        symbols_add_ascii(line, charset, "------------------------------");
        return;
    }
    if (is_escaped) {
        symbols_add(line, first | ESCAPED);
    } else if (first != S_IMPLIED_LET) {
        symbols_add_ascii(line, charset, atari_statement_word(first));
        symbols_add_ascii(line, charset, atari_statement_gap(variables, first));
    }
    if (atari_statement_is_raw(first)) {
        symbols_add_bytes(line, charset, (struct span){statement.data + 1, statement.size - 2});
        return;
    }
    for (size_t at = 1, size = 0; at < statement.size; at += size) {
        size = atari_token_size(variables, statement, at);
        struct span token = {statement.data + at, size};

        if (is_escaped && at + size < statement.size) {
            list_escaped_token(variables, token, line);
        } else {
            list_token(variables, token, line);
        }
    }
}

static bool lists_as(const struct variables *variables, struct span statement, const struct symbols *listed)
{
    struct symbols again = {0};

    list_statement(variables, statement, false, &again);
    program_guard(&again, charset);
    bool is_same = span_equal(symbols_span(&again), symbols_span(listed));
    symbols_free(&again);
    return is_same;
}

/* Whether typing a listed statement gives one that lists the same. `tokens` is room to work in. */
static bool reads_back(struct variables *variables, struct span statement, const struct symbols *listed,
                       bool is_first, struct buf *tokens)
{
    struct scanner in = {listed, charset, 0};
    size_t count = variables->count;
    size_t start = is_first ? 0 : 2; /* the least that can come before another statement */
    bool is_same = false;

    buf_resize(tokens, start);
    if (atari_parse_statement(variables, &in, tokens, NULL) == 0 && variables->count == count) {
        struct span typed = {tokens->data + start, tokens->size - start};

        is_same = listed->count > 0 && (span_equal(typed, statement) || lists_as(variables, typed, listed));
    }
    variables->count = count;
    return is_same;
}

void atari_line_list(struct variables *variables, struct span body, struct symbols *line)
{
    struct symbols listed = {0};
    struct buf tokens = {0};

    for (size_t at = 0; at < body.size; listed.count = 0) {
        bool is_first = at == 0;
        struct span statement = atari_next_statement(body, &at);
        size_t start = line->count;

        list_statement(variables, statement, false, line);
        symbols_add_part(&listed, line, start, line->count);
        program_guard(&listed, charset);
        if (!reads_back(variables, statement, &listed, is_first, &tokens)) {
            line->count = start;
            list_statement(variables, statement, true, line);
        }
    }
    buf_free(&tokens);
    symbols_free(&listed);
}

/* Saves a byte on each negative number in the statement at `start`, by storing the sign in the number. */
static void fold_signs(const struct variables *variables, struct buf *body, size_t start)
{
    if (atari_statement_is_raw(body->data[start])) {
        return;
    }
    for (size_t at = start + 1, size = 1; size > 0 && at + 2 + ATARI_NUMBER_SIZE < body->size; at += size) {
        uint8_t *token = body->data + at;

        if (token[0] == T_NEGATIVE && token[1] == T_NUMBER && token[2 + ATARI_NUMBER_SIZE] != T_POWER &&
            atari_number_negate(token + 2)) {
            memmove(token, token + 1, body->size - at - 1);
            buf_resize(body, body->size - 1);
        }
        size = atari_token_size(variables, buf_span(body), at);
    }
}

static int tokenise_statements(struct variables *variables, struct scanner *in, bool folds_signs,
                               struct buf *body, struct error *error)
{
    do {
        size_t start = body->size;

        buf_add_byte(body, 0);
        int result = atari_parse_statement(variables, in, body, error);
        if (result < 0) {
            return result;
        }
        if (folds_signs) {
            fold_signs(variables, body, start + 1);
        }
        if (body->size > ATARI_LONGEST_BODY) {
            return fail(error, EINVAL, "the line is too long; split it");
        }
        body->data[start] = (uint8_t)(ATARI_LINE_HEADER + body->size);
    } while (scan_skip_blanks(in) != SCAN_END);
    return atari_line_is_sound(variables, buf_span(body))
               ? 0
               : fail(error, EINVAL, "syntax error: a statement is unfinished");
}

/* Cross-compilers for Turbo-BASIC fill lines to the last byte, and fold the signs to do it. */
int atari_line_tokenise(struct variables *variables, struct scanner *in, struct buf *body,
                        struct error *error)
{
    struct scanner start = *in;
    int result = tokenise_statements(variables, in, false, body, error);

    if (result < 0 && variables->is_turbo) {
        *in = start;
        buf_resize(body, 0);
        result = tokenise_statements(variables, in, true, body, error);
    }
    return result;
}
