#include "text/basic/integer_syntax.h"

#include <pthread.h>
#include <string.h>

#include "base/bytes.h"
#include "text/basic/grammar.h"

const char *const integer_spellings[INTEGER_TEXT] = {
    "HIMEM:", "",        "_",    ":",      "LOAD",  "SAVE",   "CON",    "RUN",   "RUN",  "DEL",   ",",
    "NEW",    "CLR",     "AUTO", ",",      "MAN",   "HIMEM:", "LOMEM:", "+",     "-",    "*",     "/",
    "=",      "#",       ">=",   ">",      "<=",    "<>",     "<",      "AND",   "OR",   "MOD",   "^",
    "+",      "(",       ",",    "THEN",   "THEN",  ",",      ",",      "\"",    "\"",   "(",     "!",
    "!",      "(",       "PEEK", "RND",    "SGN",   "ABS",    "PDL",    "RNDX",  "(",    "+",     "-",
    "NOT",    "(",       "=",    "#",      "LEN(",  "ASC(",   "SCRN(",  ",",     "(",    "$",     "$",
    "(",      ",",       ",",    ";",      ";",     ";",      ",",      ",",     ",",    "TEXT",  "GR",
    "CALL",   "DIM",     "DIM",  "TAB",    "END",   "INPUT",  "INPUT",  "INPUT", "FOR",  "=",     "TO",
    "STEP",   "NEXT",    ",",    "RETURN", "GOSUB", "REM",    "LET",    "GOTO",  "IF",   "PRINT", "PRINT",
    "PRINT",  "POKE",    ",",    "COLOR=", "PLOT",  ",",      "HLIN",   ",",     "AT",   "VLIN",  ",",
    "AT",     "VTAB",    "=",    "=",      ")",     ")",      "LIST",   ",",     "LIST", "POP",   "NODSP",
    "NODSP",  "NOTRACE", "DSP",  "DSP",    "TRACE", "PR#",    "IN#",
};

/* clang-format off */
enum token {
    T_COLON = 0x03, T_LOAD, T_SAVE, T_CON, T_RUN_FROM, T_RUN, T_DEL, T_DEL_COMMA, T_NEW, T_CLR, T_AUTO,
    T_AUTO_COMMA, T_MAN,
    T_HIMEM = 0x10, T_LOMEM, T_PLUS, T_MINUS, T_TIMES, T_DIVIDE, T_EQUAL, T_HASH, T_AT_LEAST, T_GREATER,
    T_AT_MOST, T_UNEQUAL, T_LESS, T_AND, T_OR, T_MOD,
    T_POWER = 0x20, T_DIM_STRING_OPEN = 0x22, T_SUBSTRING_COMMA, T_THEN_LINE, T_THEN, T_INPUT_COMMA_STRING,
    T_INPUT_COMMA, T_SUBSTRING_OPEN = 0x2A, T_ARRAY_OPEN = 0x2D, T_PEEK, T_RND,
    T_SGN = 0x30, T_ABS, T_PDL, T_DIM_OPEN = 0x34, T_POSITIVE, T_NEGATIVE, T_NOT, T_OPEN, T_STRING_EQUAL,
    T_STRING_HASH, T_LEN, T_ASC, T_SCRN, T_SCRN_COMMA, T_CALL_OPEN,
    T_DOLLAR = 0x40, T_TARGET_OPEN = 0x42, T_DIM_COMMA_STRING, T_DIM_COMMA, T_SEMICOLON_STRING,
    T_SEMICOLON_NUMBER, T_SEMICOLON, T_COMMA_STRING, T_COMMA_NUMBER, T_COMMA, T_TEXT, T_GR, T_CALL,
    T_DIM_STRING, T_DIM,
    T_TAB = 0x50, T_END, T_INPUT_STRING, T_INPUT_PROMPT, T_INPUT, T_FOR, T_FOR_EQUAL, T_TO, T_STEP, T_NEXT,
    T_NEXT_COMMA, T_RETURN, T_GOSUB, T_LET = 0x5E, T_GOTO,
    T_IF = 0x60, T_PRINT_STRING, T_PRINT_NUMBER, T_PRINT, T_POKE, T_POKE_COMMA, T_COLOR, T_PLOT,
    T_PLOT_COMMA, T_HLIN, T_HLIN_COMMA, T_HLIN_AT, T_VLIN, T_VLIN_COMMA, T_VLIN_AT, T_VTAB,
    T_ASSIGN_STRING = 0x70, T_ASSIGN, T_CLOSE, T_LIST_FROM = 0x74, T_LIST_COMMA, T_LIST, T_POP,
    T_NODSP_STRING, T_NODSP, T_NOTRACE, T_DSP_STRING, T_DSP, T_TRACE, T_PR, T_IN,
};

enum rule {
    LINE = FIRST_RULE, MORE_STATEMENTS, STATEMENT, CONSEQUENCE, ASSIGNMENT, STEP, MORE_COUNTERS, MORE_DIMS,
    STRING_DIM, NUMBER_DIM, MORE_INPUTS, MORE_PRINTS, LIST_END, DEL_END, AUTO_STEP,
    EXPRESSION, MORE_OPERANDS, OPERATOR, OPERAND, PREFIX, FUNCTION, STRING_COMPARISON, VARIABLE, SUBSCRIPT,
    STRING, SUBSTRING, SUBSTRING_END, STRING_TARGET, TARGET_START,
};

enum { NAME = FIRST_TERMINAL, NUMBER_NAME, CONSTANT, LITERAL, REMARK };

static const uint16_t *const rules[] = {
    RULE(LINE, STATEMENT, MORE_STATEMENTS),
    RULE(MORE_STATEMENTS, T_COLON, LINE, OR, T_COLON, OR),
    RULE(STATEMENT,
         REMARK, OR,
         T_LET, ASSIGNMENT, DONE, OR,
         ASSIGNMENT, DONE, OR,
         T_IF, EXPRESSION, CONSEQUENCE, OR,
         T_PRINT_NUMBER, EXPRESSION, MORE_PRINTS, DONE, OR,
         T_PRINT_STRING, STRING, MORE_PRINTS, DONE, OR,
         T_PRINT, DONE, OR,
         T_GOTO, EXPRESSION, DONE, OR,
         T_GOSUB, EXPRESSION, DONE, OR,
         T_RETURN, DONE, OR,
         T_FOR, NAME, T_FOR_EQUAL, EXPRESSION, T_TO, EXPRESSION, STEP, DONE, OR,
         T_NEXT, NAME, MORE_COUNTERS, DONE, OR,
         T_POKE, EXPRESSION, T_POKE_COMMA, EXPRESSION, DONE, OR,
         T_CALL, EXPRESSION, DONE, OR,
         T_TAB, EXPRESSION, DONE, OR,
         T_VTAB, EXPRESSION, DONE, OR,
         T_COLOR, EXPRESSION, DONE, OR,
         T_PLOT, EXPRESSION, T_PLOT_COMMA, EXPRESSION, DONE, OR,
         T_HLIN, EXPRESSION, T_HLIN_COMMA, EXPRESSION, T_HLIN_AT, EXPRESSION, DONE, OR,
         T_VLIN, EXPRESSION, T_VLIN_COMMA, EXPRESSION, T_VLIN_AT, EXPRESSION, DONE, OR,
         T_INPUT_PROMPT, LITERAL, MORE_INPUTS, DONE, OR,
         T_INPUT_STRING, STRING_TARGET, MORE_INPUTS, DONE, OR,
         T_INPUT, VARIABLE, MORE_INPUTS, DONE, OR,
         T_DIM_STRING, STRING_DIM, MORE_DIMS, DONE, OR,
         T_DIM, NUMBER_DIM, MORE_DIMS, DONE, OR,
         T_TEXT, DONE, OR, T_GR, DONE, OR, T_END, DONE, OR, T_POP, DONE, OR,
         T_TRACE, DONE, OR, T_NOTRACE, DONE, OR,
         T_DSP_STRING, NAME, T_DOLLAR, DONE, OR, T_DSP, NAME, DONE, OR,
         T_NODSP_STRING, NAME, T_DOLLAR, DONE, OR, T_NODSP, NAME, DONE, OR,
         T_PR, EXPRESSION, DONE, OR, T_IN, EXPRESSION, DONE, OR,
         T_LIST_FROM, EXPRESSION, LIST_END, DONE, OR, T_LIST, DONE, OR,
         /* The machine takes these only as commands, but they run, and authors patched them into programs. */
         T_HIMEM, EXPRESSION, DONE, OR, T_LOMEM, EXPRESSION, DONE, OR,
         T_RUN_FROM, EXPRESSION, DONE, OR, T_RUN, DONE, OR,
         T_DEL, EXPRESSION, DEL_END, DONE, OR, T_AUTO, EXPRESSION, AUTO_STEP, DONE, OR,
         T_LOAD, DONE, OR, T_SAVE, DONE, OR, T_CON, DONE, OR, T_NEW, DONE, OR, T_CLR, DONE, OR, T_MAN, DONE),
    RULE(CONSEQUENCE, T_THEN, STATEMENT, OR, T_THEN_LINE, EXPRESSION, DONE),
    RULE(ASSIGNMENT, STRING_TARGET, T_ASSIGN_STRING, STRING, OR, VARIABLE, T_ASSIGN, EXPRESSION),
    RULE(STEP, T_STEP, EXPRESSION, OR),
    RULE(MORE_COUNTERS, T_NEXT_COMMA, NAME, MORE_COUNTERS, OR),
    RULE(MORE_DIMS, T_DIM_COMMA_STRING, STRING_DIM, MORE_DIMS, OR, T_DIM_COMMA, NUMBER_DIM, MORE_DIMS, OR),
    RULE(STRING_DIM, NAME, T_DOLLAR, T_DIM_STRING_OPEN, EXPRESSION, T_CLOSE),
    RULE(NUMBER_DIM, NAME, T_DIM_OPEN, EXPRESSION, T_CLOSE),
    RULE(MORE_INPUTS,
         T_INPUT_COMMA_STRING, STRING_TARGET, MORE_INPUTS, OR,
         T_INPUT_COMMA, VARIABLE, MORE_INPUTS, OR),
    RULE(MORE_PRINTS,
         T_SEMICOLON_NUMBER, EXPRESSION, MORE_PRINTS, OR,
         T_SEMICOLON_STRING, STRING, MORE_PRINTS, OR,
         T_SEMICOLON, MORE_PRINTS, OR,
         T_COMMA_NUMBER, EXPRESSION, MORE_PRINTS, OR,
         T_COMMA_STRING, STRING, MORE_PRINTS, OR,
         T_COMMA, MORE_PRINTS, OR),
    RULE(LIST_END, T_LIST_COMMA, EXPRESSION, OR),
    RULE(DEL_END, T_DEL_COMMA, EXPRESSION, OR),
    RULE(AUTO_STEP, T_AUTO_COMMA, EXPRESSION, OR),

    RULE(EXPRESSION, OPERAND, MORE_OPERANDS),
    RULE(MORE_OPERANDS, OPERATOR, EXPRESSION, OR),
    RULE(OPERATOR,
         T_PLUS, OR, T_MINUS, OR, T_TIMES, OR, T_DIVIDE, OR, T_EQUAL, OR, T_HASH, OR, T_AT_LEAST, OR,
         T_GREATER, OR, T_AT_MOST, OR, T_UNEQUAL, OR, T_LESS, OR, T_AND, OR, T_OR, OR, T_MOD, OR, T_POWER),
    RULE(OPERAND,
         CONSTANT, OR,
         PREFIX, OPERAND, OR,
         T_OPEN, EXPRESSION, T_CLOSE, OR,
         FUNCTION, T_CALL_OPEN, EXPRESSION, T_CLOSE, OR,
         T_LEN, STRING, T_CLOSE, OR,
         T_ASC, STRING, T_CLOSE, OR,
         T_SCRN, EXPRESSION, T_SCRN_COMMA, EXPRESSION, T_CLOSE, OR,
         STRING, STRING_COMPARISON, STRING, OR,
         VARIABLE),
    RULE(PREFIX, T_POSITIVE, OR, T_NEGATIVE, OR, T_NOT),
    RULE(FUNCTION, T_PEEK, OR, T_RND, OR, T_SGN, OR, T_ABS, OR, T_PDL),
    RULE(STRING_COMPARISON, T_STRING_EQUAL, OR, T_STRING_HASH),
    RULE(VARIABLE, NUMBER_NAME, SUBSCRIPT),
    RULE(SUBSCRIPT, T_ARRAY_OPEN, EXPRESSION, T_CLOSE, OR),

    RULE(STRING, LITERAL, OR, NAME, T_DOLLAR, SUBSTRING),
    RULE(SUBSTRING, T_SUBSTRING_OPEN, EXPRESSION, SUBSTRING_END, T_CLOSE, OR),
    RULE(SUBSTRING_END, T_SUBSTRING_COMMA, EXPRESSION, OR),
    RULE(STRING_TARGET, NAME, T_DOLLAR, TARGET_START),
    RULE(TARGET_START, T_TARGET_OPEN, EXPRESSION, T_CLOSE, OR),
};
/* clang-format on */

/* As on the machine, a name ends where one of these starts, so that IFATHEN10 needs no blanks. */
static bool is_at_reserved_word(const struct scanner *in)
{
    static const uint8_t reserved[] = {T_AND, T_HLIN_AT, T_MOD, T_OR, T_STEP, T_THEN, T_TO};

    for (size_t i = 0; i < COUNT_OF(reserved); i++) {
        const char *word = integer_spellings[reserved[i]];

        if (word[0] == scan_peek(in) && scan_word(&(struct scanner){in->line, in->charset, in->at}, word)) {
            return true;
        }
    }
    return false;
}

static bool parse_name(struct parser *parser)
{
    struct scanner *in = &parser->in;

    if (!is_capital(scan_peek(in))) {
        return false;
    }
    do {
        buf_add_byte(parser->out, (uint8_t)(scan_peek(in) | INTEGER_TEXT));
        in->at++;
    } while ((is_capital(scan_peek(in)) || is_digit(scan_peek(in))) && !is_at_reserved_word(in));
    return true;
}

static bool parse_number_name(struct parser *parser)
{
    return parse_name(parser) && scan_peek(&parser->in) != '$';
}

static bool parse_constant(struct parser *parser)
{
    int first_digit = scan_peek(&parser->in);
    long value = scan_number(&parser->in);

    if (value > INT16_MAX) {
        parser->problem = "numbers end at 32767";
    }
    if (value < 0 || value > INT16_MAX) {
        return false;
    }
    buf_add_byte(parser->out, (uint8_t)(first_digit | INTEGER_TEXT));
    put_le16(buf_extend(parser->out, 2), (size_t)value);
    return true;
}

/* Two strings never meet, so a quote that is followed by another is one that was patched into this string. */
static bool parse_literal(struct parser *parser)
{
    struct scanner *in = &parser->in;

    if (!scan_accept(in, '"')) {
        return false;
    }
    buf_add_byte(parser->out, INTEGER_OPEN_QUOTE);
    while (scan_peek(in) != SCAN_END) {
        bool is_quote = scan_peek(in) == '"';
        uint8_t byte = scan_take(in);

        if (is_quote && scan_peek(in) != '"') {
            buf_add_byte(parser->out, INTEGER_CLOSE_QUOTE);
            return true;
        }
        if (byte == INTEGER_CLOSE_QUOTE) {
            parser->problem = "<$29> would end the string";
            return false;
        }
        buf_add_byte(parser->out, byte);
    }
    parser->problem = "a string has no closing quote";
    return false;
}

static bool parse_remark(struct parser *parser)
{
    if (!scan_word(&parser->in, integer_spellings[INTEGER_REM])) {
        return false;
    }
    scan_accept(&parser->in, ' ');
    buf_add_byte(parser->out, INTEGER_REM);
    scan_rest(&parser->in, parser->out);
    return true;
}

static const struct terminal terminals[] = {
    TERMINAL(NAME, parse_name, CAPITAL_STARTS),
    TERMINAL(NUMBER_NAME, parse_number_name, CAPITAL_STARTS),
    TERMINAL(CONSTANT, parse_constant, DIGIT_STARTS),
    TERMINAL(LITERAL, parse_literal, "\""),
    TERMINAL(REMARK, parse_remark, "R"),
};

static struct guide guides[COUNT_OF(rules)];
static const struct grammar grammar = {integer_spellings, rules, COUNT_OF(rules), terminals, guides};
_Static_assert(COUNT_OF(rules) <= MOST_RULES, "there is room to survey each rule");

static void prepare(void)
{
    grammar_prepare(&grammar);
}

int integer_parse(const struct scanner *in, struct buf *body, struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct parser parser = {.grammar = &grammar, .in = *in, .out = body};

    pthread_once(&once, prepare);
    return parse(&parser, LINE) && scan_skip_blanks(&parser.in) == SCAN_END ? 0 : parser_fail(&parser, error);
}

/* Whether `code` is a constant and nothing more, up to the end of its statement or its bracket. */
static bool is_lone_constant(struct span code, size_t at)
{
    size_t end = at + 3;

    return end <= code.size && is_digit(code.data[at] ^ INTEGER_TEXT) &&
           (end == code.size || code.data[end] == T_COLON || code.data[end] == T_CLOSE);
}

/* To Integer BASIC, the MOD in a name such as GMODE is the operator too. */
static bool has_word_mod(const char *words)
{
    for (const char *at = words; (at = strstr(at, "MOD")); at++) {
        if (!is_capital(at[3]) && at > words && (!is_capital(at[-1]) || at[3] == '(')) {
            return true;
        }
    }
    return false;
}

enum sign integer_sign(struct span code, const char *words)
{
    switch (code.data[0]) {
    case T_HASH:
    case T_STRING_HASH:
    case T_INPUT_PROMPT:
    case T_TAB:
    case T_DSP:
    case T_DSP_STRING:
    case T_NODSP:
    case T_NODSP_STRING:
        return SIGN_SURE;
    case T_MOD:
        return has_word_mod(words) ? SIGN_SURE : SIGN_WEAK;
    case T_GOTO:
    case T_GOSUB:
        return is_lone_constant(code, 1) ? SIGN_NONE : SIGN_SURE;
    case T_RND:
        return is_lone_constant(code, 2) && get_le16(code.data + 3) <= 1 ? SIGN_NONE : SIGN_WEAK;
    case T_DIM_STRING_OPEN:
    case T_SUBSTRING_COMMA:
        return SIGN_WEAK;
    default:
        return SIGN_NONE;
    }
}
