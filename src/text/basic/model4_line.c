#include "text/basic/model4_line.h"

#include <stdlib.h>
#include <string.h>

#include "text/basic/model4_number.h"

enum {
    TOKEN_GOTO = 0x89,
    TOKEN_GOSUB = 0x8D,
    TOKEN_PRINT = 0x91,
    TOKEN_USR = 0xD3,
    TOKEN_FN = 0xD4,
    FUNCTION_PREFIX = 0xFF,
};

/* The keywords that line numbers follow: GOTO, RUN, RESTORE, GOSUB, LIST, LLIST, ELSE, EDIT, RESUME, DELETE,
 * AUTO, RENUM, THEN and ERL. */
static const char takes_lines[] = "\x89\x8A\x8C\x8D\x93\x9E\xA2\xA7\xA9\xAA\xAB\xAC\xD0\xD7";

/* clang-format off */
static const char *const keywords[UINT8_MAX + 1] = {
    [0x81] = "END", "FOR", "NEXT", "DATA", "INPUT", "DIM", "READ", "LET", "GOTO", "RUN", "IF", "RESTORE",
    "GOSUB", "RETURN", "REM", "STOP", "PRINT", "CLEAR", "LIST", "NEW", "ON", "WAIT", "DEF", "POKE", "CONT",
    [0x9C] = "OUT", "LPRINT", "LLIST", "CLS",
    [0xA1] = "WIDTH", "ELSE", "TRON", "TROFF", "SWAP", "ERASE", "EDIT", "ERROR", "RESUME", "DELETE", "AUTO",
    "RENUM", "DEFSTR", "DEFINT", "DEFSNG", "DEFDBL", "LINE",
    [0xB4] = "WHILE", "WEND", "CALL", "WRITE", "COMMON", "CHAIN", "OPTION", "RANDOM",
    [0xBD] = "SYSTEM",
    [0xBF] = "OPEN", "FIELD", "GET", "PUT", "CLOSE", "LOAD", "MERGE",
    [0xC7] = "NAME", "KILL", "LSET", "RSET", "SAVE",
    [0xCD] = "SOUND",
    [0xCF] = "TO", "THEN", "TAB(", "STEP", "USR", "FN", "SPC(", "NOT", "ERL", "ERR", "STRING$", "USING",
    "INSTR", "'", "VARPTR", "DATE$", "ERRS$", "INKEY$", "MEM", "TIME$",
    [0xF0] = ">", "=", "<", "+", "-", "*", "/", "^", "AND", "OR", "XOR", "EQV", "IMP", "MOD", "\\",
};

/* After FUNCTION_PREFIX. */
static const char *const functions[UINT8_MAX + 1] = {
    [0x81] = "LEFT$", "RIGHT$", "MID$", "SGN", "INT", "ABS", "SQR", "RND", "SIN", "LOG", "EXP", "COS", "TAN",
    "ATN", "FRE", "INP", "POS", "LEN", "STR$", "VAL", "ASC", "CHR$", "PEEK", "SPACE$", "OCT$", "HEX$",
    "LPOS", "CINT", "CSNG", "CDBL", "FIX",
    [0xAA] = "CVI", "CVS", "CVD", "EOF", "LOC", "LOF", "MKI$", "MKS$", "MKD$", "ROW",
};
/* clang-format on */

/* The keywords that are stored with something beside their token. */
static const struct shorthand compounds[] = {
    {"ELSE", ":\xA2"},
    {"'", ":\x8F\xDC"},
    {"WHILE", "\xB4\xF3"},
};

static bool is_letter(int character)
{
    return is_capital(character) || (character >= 'a' && character <= 'z');
}

static bool continues_name(int character)
{
    return is_letter(character) || is_digit(character) || character == '.';
}

/* The size of the unit that code starts with, which a constant's may exceed; and its keyword, or NULL. */
static inline size_t measure_unit(struct span code, const char **keyword)
{
    uint8_t first = code.data[0];

    for (size_t i = 0; i < COUNT_OF(compounds); i++) {
        const char *bytes = compounds[i].bytes;

        if (first == (uint8_t)bytes[0] && strlen(bytes) <= code.size &&
            memcmp(bytes, code.data, strlen(bytes)) == 0) {
            *keyword = compounds[i].word;
            return strlen(bytes);
        }
    }
    bool is_function = first == FUNCTION_PREFIX && code.size > 1 && code.data[1] >= FIRST_TOKEN;
    *keyword = is_function ? functions[code.data[1]] : keywords[first];
    return is_function ? 2 : model4_constant_size(first);
}

static bool is_word(const char *keyword)
{
    return keyword && is_capital(keyword[0]);
}

/* Digits are text in a name and across the blanks after it, and line numbers from some keywords on to the
 * next word or statement. */
static void pass_code(struct model4_place *place, const uint8_t *unit, const char *keyword)
{
    uint8_t first = unit[0];

    if (is_word(keyword)) {
        uint8_t token = first == ':' ? unit[1] : first;

        place->digits = strchr(takes_lines, token) ? DIGITS_ARE_LINES : DIGITS_ARE_NUMBERS;
    } else if (is_letter(first)) {
        place->digits = DIGITS_ARE_TEXT;
    } else if (first == ':' || (place->digits == DIGITS_ARE_TEXT && !continues_name(first) && first != ' ' &&
                                first != '\t' && first != '\n' && first != '"')) {
        place->digits = DIGITS_ARE_NUMBERS;
    }
}

struct model4_unit model4_next_unit(const struct microsoft *basic, struct model4_place *place,
                                    struct span *rest)
{
    const uint8_t *start = rest->data;
    bool is_code = place->context == IN_CODE || (place->context == IN_DATA && start[0] == ':');
    const char *keyword = NULL;
    size_t size = is_code ? measure_unit(*rest, &keyword) : 1;
    bool is_constant = is_code && size <= rest->size && model4_is_constant(start[0]);

    size = MIN(size, rest->size);
    if (is_code) {
        place->context = IN_CODE;
        pass_code(place, start, keyword);
    }
    /* What follows the first byte of any other unit is data, and may look like a quote or a REM. */
    for (size_t i = 0; i < (start[0] == ':' ? size : 1); i++) {
        place->context = microsoft_context_after(basic, place->context, start[i]);
    }
    *rest = (struct span){start + size, rest->size - size};
    return (struct model4_unit){{start, size}, keyword, is_constant, is_code};
}

/* Keywords are whole words, but for those that a name or a number is joined to. */
static bool scan_keyword(struct scanner *in, const char *word, bool is_prefix)
{
    struct scanner ahead = *in;

    if (!word || word[0] != scan_peek(in) || !scan_word(&ahead, word)) {
        return false;
    }
    if (is_capital(word[0]) && !is_prefix && !strchr(word, '(') && continues_name(scan_peek(&ahead))) {
        return false;
    }
    *in = ahead;
    return true;
}

static bool scan_go_to(struct scanner *in)
{
    struct scanner ahead = *in;

    if (!scan_word(&ahead, "GO ") || scan_skip_blanks(&ahead) != 'T' || !scan_keyword(&ahead, "TO", false)) {
        return false;
    }
    *in = ahead;
    return true;
}

static bool read_keyword(struct scanner *in, struct buf *out)
{
    for (size_t i = 0; i < COUNT_OF(compounds); i++) {
        if (scan_keyword(in, compounds[i].word, false)) {
            buf_add_text(out, compounds[i].bytes);
            return true;
        }
    }
    for (unsigned token = FIRST_TOKEN; token <= UINT8_MAX; token++) {
        if (functions[token] && scan_keyword(in, functions[token], false)) {
            buf_add(out, (uint8_t[]){FUNCTION_PREFIX, (uint8_t)token}, 2);
            return true;
        }
    }
    for (unsigned token = FIRST_TOKEN; token <= UINT8_MAX; token++) {
        if ((token == TOKEN_PRINT && scan_accept(in, '?')) || (token == TOKEN_GOTO && scan_go_to(in)) ||
            (token == TOKEN_GOSUB && scan_word(in, "GO SUB")) ||
            scan_keyword(in, keywords[token], token == TOKEN_FN || token == TOKEN_USR)) {
            buf_add_byte(out, (uint8_t)token);
            return true;
        }
    }
    return false;
}

/* Reads the next keyword, constant, name, run of escapes or character of code, which must be there. */
static int read_code(const struct model4_place *place, struct scanner *in, struct buf *out,
                     struct error *error)
{
    int next = scan_peek(in);

    if (next >= FIRST_TOKEN) {
        return fail(error, EINVAL, "a graphics character must be in a string, a remark or data");
    }
    if (next == '&') {
        return model4_read_radix(in, out, error);
    }
    if (is_digit(next) && place->digits == DIGITS_ARE_LINES) {
        return model4_read_line_number(in, out, error);
    }
    if ((is_digit(next) || next == '.') && place->digits == DIGITS_ARE_NUMBERS) {
        return model4_read_number(in, out, error);
    }
    if (next == SCAN_ESCAPE) {
        while (scan_peek(in) == SCAN_ESCAPE) {
            buf_add_byte(out, scan_take(in));
        }
    } else if (next == ' ' || !read_keyword(in, out)) {
        do {
            buf_add_byte(out, (uint8_t)scan_peek(in));
            in->at++;
        } while (is_capital(next) && continues_name(scan_peek(in)));
    }
    return 0;
}

/* Whether LIST parts two units with a blank that is not stored. */
static bool needs_blank(const struct model4_unit *left, const struct model4_unit *right)
{
    uint8_t last = left->bytes.data[left->bytes.size - 1];
    bool is_open = is_word(left->keyword) &&
                   !(left->bytes.size == 1 && (last == TOKEN_FN || last == TOKEN_USR)) &&
                   !strchr(left->keyword, '(');

    if (!left->is_code) {
        return false;
    }
    if (is_word(right->keyword)) {
        return right->bytes.data[0] != ':' &&
               (is_open || left->is_constant ||
                (left->bytes.data[0] < FIRST_TOKEN && !left->keyword && continues_name(last)));
    }
    return is_open && (right->is_constant || (!right->keyword && continues_name(right->bytes.data[0])));
}

/* Takes out the blanks that LIST would put back, so that a full line can be typed as it is listed. */
static void squeeze(const struct microsoft *basic, struct buf *body)
{
    struct model4_place place = {0};
    struct model4_unit before = {0};
    struct buf squeezed = {0};

    for (struct span rest = buf_span(body); rest.size > 0;) {
        struct model4_unit unit = model4_next_unit(basic, &place, &rest);
        bool is_blank = unit.is_code && unit.bytes.data[0] == ' ' && before.is_code && rest.size > 0;
        struct span ahead = rest;
        struct model4_unit after =
            is_blank ? model4_next_unit(basic, &(struct model4_place){0}, &ahead) : unit;

        if (!is_blank || !needs_blank(&before, &after)) {
            buf_add(&squeezed, unit.bytes.data, unit.bytes.size);
        }
        before = unit;
    }
    buf_free(body);
    *body = squeezed;
}

/* Whether the machine's LOAD, which steps over constants even in a string, would find the line's end. */
static bool ends_properly(const struct microsoft *basic, struct span body)
{
    return microsoft_line_size(basic, body) == body.size;
}

int model4_tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error)
{
    const struct microsoft *basic = program->dialect->microsoft;
    struct model4_place place = {0};

    while (scan_peek(in) != SCAN_END) {
        size_t start = body->size;
        bool is_code = place.context == IN_CODE;
        int result = is_code ? read_code(&place, in, body, error) : 0;

        if (result < 0) {
            return result;
        }
        if (!is_code) {
            buf_add_byte(body, scan_take(in));
        }
        for (struct span rest = {body->data + start, body->size - start}; rest.size > 0;) {
            if (model4_next_unit(basic, &place, &rest).bytes.data[0] == 0) {
                return fail(error, EINVAL, "a zero byte would end the line; use CHR$(0)");
            }
        }
    }
    if (body->size > program->dialect->longest_body) {
        squeeze(basic, body);
    }
    return ends_properly(basic, buf_span(body))
               ? 0
               : fail(error, EINVAL,
                      "BASIC would take a control code for a number and lose the line's end; use CHR$");
}

/* A stored unit or name, and where its spelling lies in the draft of a listed line. */
struct piece {
    struct model4_unit unit;
    struct model4_place place; /* before it */
    size_t start, end;
    bool is_escaped;
};

static void spell_unit(const struct model4_unit *unit, struct symbols *draft)
{
    char text[CONSTANT_TEXT_SIZE];

    if (unit->is_constant) {
        model4_spell_constant(unit->bytes, text);
        symbols_add_ascii(draft, &trs80_charset, text);
    } else if (unit->keyword) {
        symbols_add_ascii(draft, &trs80_charset, unit->keyword);
    } else if (unit->is_code && (unit->bytes.size > 1 || unit->bytes.data[0] >= FIRST_TOKEN)) {
        for (size_t i = 0; i < unit->bytes.size; i++) {
            symbols_add(draft, unit->bytes.data[i] | ESCAPED);
        }
    } else {
        symbols_add_byte(draft, &trs80_charset, unit->bytes.data[0]);
    }
}

/* Spells a line as LIST does, and returns the number of pieces. */
static size_t draft_line(const struct microsoft *basic, struct span body, struct symbols *draft,
                         struct piece *pieces)
{
    struct model4_place place = {0};
    size_t count = 0;

    while (body.size > 0) {
        struct piece *piece = &pieces[count++];

        piece->place = place;
        piece->unit = model4_next_unit(basic, &place, &body);
        if (count > 1 && piece->unit.is_code && needs_blank(&piece[-1].unit, &piece->unit)) {
            symbols_add(draft, ' ');
        }
        piece->start = draft->count;
        spell_unit(&piece->unit, draft);
        while (piece->unit.is_code && is_capital(piece->unit.bytes.data[0]) && body.size > 0 &&
               (is_capital(body.data[0]) || is_digit(body.data[0]) || body.data[0] == '.')) {
            symbols_add(draft, model4_next_unit(basic, &place, &body).bytes.data[0]);
            piece->unit.bytes.size++;
        }
        piece->end = draft->count;
    }
    return count;
}

/* LIST drops digits, so of a number it is enough that it lists the same. */
static bool is_same_number(struct span stored, struct span typed)
{
    char stored_text[CONSTANT_TEXT_SIZE];
    char typed_text[CONSTANT_TEXT_SIZE];

    if (stored.size <= 1 + sizeof(uint16_t) || typed.size != stored.size || typed.data[0] != stored.data[0] ||
        (stored.data[stored.size - 1] != 0 && stored.data[stored.size - 2] & 0x80)) {
        return false;
    }
    model4_spell_constant(stored, stored_text);
    model4_spell_constant(typed, typed_text);
    return strcmp(stored_text, typed_text) == 0;
}

static bool reads_back(const struct symbols *draft, const struct piece *piece)
{
    struct scanner in = {draft, &trs80_charset, piece->start};
    struct buf typed = {0};

    if (piece->place.context != IN_CODE) {
        return !piece->unit.keyword;
    }
    bool is_same = read_code(&piece->place, &in, &typed, NULL) == 0 && in.at == piece->end &&
                   (span_equal(buf_span(&typed), piece->unit.bytes) ||
                    (piece->unit.is_constant && is_same_number(piece->unit.bytes, buf_span(&typed))));
    buf_free(&typed);
    return is_same;
}

/* Whatever the tokeniser would read differently, such as a keyword that is stored as letters, is escaped. */
void model4_list(struct program *program, struct span body, struct symbols *line)
{
    struct piece *pieces = mem_alloc(body.size + 1, sizeof *pieces);
    struct symbols draft = {0};
    size_t count = draft_line(program->dialect->microsoft, body, &draft, pieces);

    program_guard(&draft, &trs80_charset);
    /* From the end, since a word may read differently before an escape than before what that replaces. */
    for (size_t i = count; i-- > 0;) {
        struct piece *piece = &pieces[i];

        piece->is_escaped = !reads_back(&draft, piece);
        draft.at[piece->start] |= piece->is_escaped ? ESCAPED : 0;
    }
    for (size_t at = 0, next = 0; at < draft.count;) {
        const struct piece *piece = next < count && pieces[next].start == at ? &pieces[next++] : NULL;

        if (!piece || !piece->is_escaped) {
            symbols_add(line, draft.at[at++]);
            continue;
        }
        for (size_t i = 0; i < piece->unit.bytes.size; i++) {
            symbols_add(line, piece->unit.bytes.data[i] | ESCAPED);
        }
        at = piece->end;
    }
    symbols_free(&draft);
    free(pieces);
}
