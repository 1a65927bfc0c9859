#include "text/basic/atari_syntax.h"

#include <string.h>

#include "text/basic/atari_number.h"
#include "text/basic/grammar.h"

const char *const atari_spellings[ATARI_TOKEN_COUNT] = {
    [ATARI_FIRST_OPERATOR] = ",",
    "$",
    ":",
    ";",
    "",
    "GOTO",
    "GOSUB",
    "TO",
    "STEP",
    "THEN",
    "#",
    "<=",
    "<>",
    ">=",
    "<",
    ">",
    "=",
    "^",
    "*",
    "+",
    "-",
    "/",
    "NOT",
    "OR",
    "AND",
    "(",
    ")",
    "=",
    "=",
    "<=",
    "<>",
    ">=",
    "<",
    ">",
    "=",
    "+",
    "-",
    "(",
    "",
    "",
    "(",
    "(",
    ",",
    "STR$",
    "CHR$",
    "USR",
    "ASC",
    "VAL",
    "LEN",
    "ADR",
    "ATN",
    "COS",
    "PEEK",
    "SIN",
    "RND",
    "FRE",
    "EXP",
    "LOG",
    "CLOG",
    "SQR",
    "SGN",
    "ABS",
    "INT",
    "PADDLE",
    "STICK",
    "PTRIG",
    "STRIG",
};

/* clang-format off */
enum token {
    T_COMMA = 0x12, T_SEMICOLON = 0x15, T_GOTO = 0x17, T_GOSUB, T_TO, T_STEP, T_HASH = 0x1C, T_AT_MOST,
    T_UNEQUAL, T_AT_LEAST,
    T_LESS = 0x20, T_GREATER, T_EQUAL, T_POWER, T_TIMES, T_PLUS, T_MINUS, T_DIVIDE, T_NOT, T_OR, T_AND,
    T_OPEN, T_CLOSE, T_ASSIGN, T_ASSIGN_STRING, T_STRING_AT_MOST,
    T_STRING_UNEQUAL = 0x30, T_STRING_AT_LEAST, T_STRING_LESS, T_STRING_GREATER, T_STRING_EQUAL, T_POSITIVE,
    T_NEGATIVE, T_SUBSTRING_OPEN, T_ARRAY_OPEN, T_DIM_OPEN, T_CALL_OPEN, T_DIM_STRING_OPEN, T_INDEX_COMMA,
    T_STR, T_CHR, T_USR,
    T_ASC = 0x40, T_VAL, T_LEN, T_ADR, T_ATN, T_COS, T_PEEK, T_SIN, T_RND, T_FRE, T_EXP, T_LOG, T_CLOG,
    T_SQR, T_SGN, T_ABS,
    T_INT = 0x50, T_PADDLE, T_STICK, T_PTRIG, T_STRIG,
};

enum rule {
    ASSIGNMENT = FIRST_RULE, LOOP, STEP, BRANCHES, JUMP, NUMBERS, MORE_NUMBERS, DIMS, DIM,
    MORE_DIMS, CHANNEL, SEPARATOR, INPUT_LIST, TARGETS, TARGET, MORE_TARGETS, PRINT_LIST, PRINT_ITEMS, MORE_ITEMS,
    LIST_RANGE, LINE_RANGE, OPEN_LIST, XIO_LIST, CHANNEL_VARIABLE, NOTE_LIST, POINT_LIST, PUT_LIST, LOCATE_LIST,
    MAYBE_NUMBER, MAYBE_STRING, TWO_NUMBERS, THREE_NUMBERS, FOUR_NUMBERS,
    EXPRESSION, MORE_OPERANDS, OPERATOR, OPERAND, PREFIX, FUNCTION, STRING_FUNCTION, ARGUMENTS, VARIABLE, INDEXES,
    SECOND_INDEX, STRING, STRING_COMPARISON, STRING_VARIABLE, SUBSTRING, ANYTHING, ANY_OPERAND,
};

enum terminal {
    SCALAR = FIRST_TERMINAL, ARRAY, STRING_NAME, NO_KNOWN_NAME, CONSTANT, LITERAL, ESCAPE, NO_THEN,
    RAW, /* the rest of the line, blanks and all */
};

static const struct {
    const char *word;
    uint16_t operands;
} statements[ATARI_STATEMENT_COUNT] = {
    {"REM", RAW}, {"DATA", RAW}, {"INPUT", INPUT_LIST}, {"COLOR", EXPRESSION}, {"LIST", LIST_RANGE},
    {"ENTER", STRING}, {"LET", ASSIGNMENT}, {"IF", EXPRESSION}, {"FOR", LOOP}, {"NEXT", SCALAR},
    {"GOTO", EXPRESSION}, {"GO TO", EXPRESSION}, {"GOSUB", EXPRESSION}, {"TRAP", EXPRESSION}, {"BYE", DONE},
    {"CONT", DONE}, {"COM", DIMS}, {"CLOSE", CHANNEL}, {"CLR", DONE}, {"DEG", DONE}, {"DIM", DIMS},
    {"END", DONE}, {"NEW", DONE}, {"OPEN", OPEN_LIST}, {"LOAD", STRING}, {"SAVE", STRING},
    {"STATUS", CHANNEL_VARIABLE}, {"NOTE", NOTE_LIST}, {"POINT", POINT_LIST}, {"XIO", XIO_LIST},
    {"ON", BRANCHES}, {"POKE", TWO_NUMBERS}, {"PRINT", PRINT_LIST}, {"RAD", DONE}, {"READ", TARGETS},
    {"RESTORE", MAYBE_NUMBER}, {"RETURN", DONE}, {"RUN", MAYBE_STRING}, {"STOP", DONE}, {"POP", DONE},
    {"?", PRINT_LIST}, {"GET", CHANNEL_VARIABLE}, {"PUT", PUT_LIST}, {"GRAPHICS", EXPRESSION},
    {"PLOT", TWO_NUMBERS}, {"POSITION", TWO_NUMBERS}, {"DOS", DONE}, {"DRAWTO", TWO_NUMBERS},
    {"SETCOLOR", THREE_NUMBERS}, {"LOCATE", LOCATE_LIST}, {"SOUND", FOUR_NUMBERS}, {"LPRINT", PRINT_ITEMS},
    {"CSAVE", DONE}, {"CLOAD", DONE}, {"", ASSIGNMENT}, {"ERROR-", RAW},
};

static const uint16_t *const rules[] = {
    RULE(ASSIGNMENT, STRING_VARIABLE, T_ASSIGN_STRING, STRING, OR, VARIABLE, T_ASSIGN, EXPRESSION),
    RULE(LOOP, SCALAR, T_ASSIGN, EXPRESSION, T_TO, EXPRESSION, STEP),
    RULE(STEP, T_STEP, EXPRESSION, OR),
    RULE(BRANCHES, EXPRESSION, JUMP, NUMBERS),
    RULE(JUMP, T_GOTO, OR, T_GOSUB),
    RULE(NUMBERS, EXPRESSION, MORE_NUMBERS),
    RULE(MORE_NUMBERS, T_COMMA, NUMBERS, OR),
    RULE(DIMS, DIM, MORE_DIMS),
    RULE(DIM, ARRAY, T_DIM_OPEN, INDEXES, OR, STRING_NAME, T_DIM_STRING_OPEN, EXPRESSION, T_CLOSE),
    RULE(MORE_DIMS, T_COMMA, DIMS, OR),
    RULE(CHANNEL, T_HASH, EXPRESSION),
    RULE(SEPARATOR, T_COMMA, OR, T_SEMICOLON),
    RULE(INPUT_LIST, CHANNEL, SEPARATOR, TARGETS, OR, TARGETS),
    RULE(TARGETS, TARGET, MORE_TARGETS),
    RULE(TARGET, SCALAR, OR, STRING_NAME),
    RULE(MORE_TARGETS, T_COMMA, TARGETS, OR),
    RULE(PRINT_LIST, CHANNEL, MORE_ITEMS, OR, PRINT_ITEMS),
    RULE(PRINT_ITEMS, EXPRESSION, MORE_ITEMS, OR, STRING, MORE_ITEMS, OR, MORE_ITEMS),
    RULE(MORE_ITEMS, SEPARATOR, PRINT_ITEMS, OR),
    RULE(LIST_RANGE, STRING, T_COMMA, LINE_RANGE, OR, STRING, OR, LINE_RANGE, OR),
    RULE(LINE_RANGE, TWO_NUMBERS, OR, EXPRESSION),
    RULE(OPEN_LIST, CHANNEL, T_COMMA, TWO_NUMBERS, T_COMMA, STRING),
    RULE(XIO_LIST, EXPRESSION, T_COMMA, OPEN_LIST),
    RULE(CHANNEL_VARIABLE, CHANNEL, T_COMMA, SCALAR),
    RULE(NOTE_LIST, CHANNEL_VARIABLE, T_COMMA, SCALAR),
    RULE(POINT_LIST, CHANNEL, T_COMMA, TWO_NUMBERS),
    RULE(PUT_LIST, CHANNEL, T_COMMA, EXPRESSION),
    RULE(LOCATE_LIST, TWO_NUMBERS, T_COMMA, SCALAR),
    RULE(MAYBE_NUMBER, EXPRESSION, OR),
    RULE(MAYBE_STRING, STRING, OR),
    RULE(TWO_NUMBERS, EXPRESSION, T_COMMA, EXPRESSION),
    RULE(THREE_NUMBERS, TWO_NUMBERS, T_COMMA, EXPRESSION),
    RULE(FOUR_NUMBERS, THREE_NUMBERS, T_COMMA, EXPRESSION),

    RULE(EXPRESSION, OPERAND, MORE_OPERANDS),
    RULE(MORE_OPERANDS, OPERATOR, EXPRESSION, OR),
    RULE(OPERATOR,
         T_AT_MOST, OR, T_UNEQUAL, OR, T_AT_LEAST, OR, T_LESS, OR, T_GREATER, OR, T_EQUAL, OR, T_POWER, OR,
         T_TIMES, OR, T_PLUS, OR, T_MINUS, OR, T_DIVIDE, OR, T_OR, OR, T_AND),
    RULE(OPERAND,
         CONSTANT, OR,
         PREFIX, OPERAND, OR,
         T_OPEN, EXPRESSION, T_CLOSE, OR,
         FUNCTION, T_CALL_OPEN, EXPRESSION, T_CLOSE, OR,
         STRING_FUNCTION, T_CALL_OPEN, STRING, T_CLOSE, OR,
         T_USR, T_CALL_OPEN, EXPRESSION, ARGUMENTS, T_CLOSE, OR,
         STRING, STRING_COMPARISON, STRING, OR,
         VARIABLE),
    RULE(PREFIX, T_POSITIVE, OR, T_NEGATIVE, OR, NO_KNOWN_NAME, T_NOT),
    RULE(FUNCTION,
         T_ATN, OR, T_COS, OR, T_PEEK, OR, T_SIN, OR, T_RND, OR, T_FRE, OR, T_EXP, OR, T_LOG, OR, T_CLOG, OR,
         T_SQR, OR, T_SGN, OR, T_ABS, OR, T_INT, OR, T_PADDLE, OR, T_STICK, OR, T_PTRIG, OR, T_STRIG),
    RULE(STRING_FUNCTION, T_ASC, OR, T_VAL, OR, T_LEN, OR, T_ADR),
    RULE(ARGUMENTS, T_INDEX_COMMA, EXPRESSION, ARGUMENTS, OR),
    RULE(VARIABLE, ARRAY, T_ARRAY_OPEN, INDEXES, OR, SCALAR),
    RULE(INDEXES, EXPRESSION, SECOND_INDEX, T_CLOSE),
    RULE(SECOND_INDEX, T_INDEX_COMMA, EXPRESSION, OR),

    RULE(STRING,
         LITERAL, OR,
         T_STR, T_CALL_OPEN, EXPRESSION, T_CLOSE, OR,
         T_CHR, T_CALL_OPEN, EXPRESSION, T_CLOSE, OR,
         STRING_VARIABLE),
    RULE(STRING_COMPARISON,
         T_STRING_AT_MOST, OR, T_STRING_UNEQUAL, OR, T_STRING_AT_LEAST, OR, T_STRING_LESS, OR,
         T_STRING_GREATER, OR, T_STRING_EQUAL),
    RULE(STRING_VARIABLE, STRING_NAME, SUBSTRING),
    RULE(SUBSTRING, T_SUBSTRING_OPEN, INDEXES, OR),

    /* The operands of a statement whose tokens are written as escapes. */
    RULE(ANYTHING, NO_THEN, ANY_OPERAND, ANYTHING, OR),
    RULE(ANY_OPERAND, ESCAPE, OR, CONSTANT, OR, LITERAL, OR, ARRAY, OR, TARGET),
};
/* clang-format on */

const char *atari_statement_word(uint8_t statement)
{
    return statements[statement].word;
}

bool atari_statement_is_raw(uint8_t statement)
{
    return statements[statement].operands == RAW;
}

/* Reads a name with its "$" or "(". */
static bool scan_name(struct scanner *in, char name[VARIABLE_NAME_SIZE])
{
    size_t length = 0;

    for (; is_capital(scan_peek(in)) || (length > 0 && is_digit(scan_peek(in))); in->at++) {
        if (length + 2 == VARIABLE_NAME_SIZE) {
            return false;
        }
        name[length++] = (char)scan_peek(in);
    }
    struct scanner ahead = *in;
    if (length > 0 && (scan_peek(&ahead) == '$' || scan_skip_blanks(&ahead) == '(')) {
        name[length++] = (char)scan_take(&ahead);
        *in = ahead;
    }
    name[length] = '\0';
    return length > 0;
}

/* The machine would take these for functions, so a call with the wrong arguments must not become an array. */
static bool is_function(const char *name)
{
    for (size_t token = T_STR; token <= T_STRIG; token++) {
        size_t length = strlen(atari_spellings[token]);

        if (strncmp(name, atari_spellings[token], length) == 0 &&
            name[length] == (token <= T_CHR ? '\0' : '(')) {
            return true;
        }
    }
    return false;
}

static bool parse_variable(struct parser *parser, enum variable_type type)
{
    char name[VARIABLE_NAME_SIZE];

    if (!scan_name(&parser->in, name) || variable_type_of(name) != type) {
        return false;
    }
    size_t index = variables_find(parser->variables, parser->variable_count, name);
    if (index == parser->variable_count) {
        if (is_function(name)) {
            return false;
        }
        if (index == MOST_VARIABLES) {
            parser->problem = "a program has room for 128 variables";
            return false;
        }
        variables_define(parser->variables, parser->variable_count++, name);
    }
    buf_add_byte(parser->out, (uint8_t)(ATARI_FIRST_VARIABLE + index));
    return true;
}

static bool parse_scalar(struct parser *parser)
{
    return parse_variable(parser, VARIABLE_SCALAR);
}

static bool parse_array(struct parser *parser)
{
    return parse_variable(parser, VARIABLE_ARRAY);
}

static bool parse_string_name(struct parser *parser)
{
    return parse_variable(parser, VARIABLE_STRING);
}

/* Once NOTE is a variable, it is not NOT E. */
static bool is_no_known_name(struct parser *parser)
{
    struct scanner ahead = parser->in;
    char name[VARIABLE_NAME_SIZE];

    return scan_peek(&ahead) != 'N' || !scan_name(&ahead, name) ||
           variables_find(parser->variables, parser->variable_count, name) == parser->variable_count;
}

static bool parse_constant(struct parser *parser)
{
    uint8_t number[ATARI_NUMBER_SIZE];
    int result = atari_number_read(&parser->in, number);

    if (result == -ERANGE) {
        parser->problem = "numbers lie between 1E-98 and 1E+98";
    }
    if (result < 0) {
        return false;
    }
    buf_add_byte(parser->out, ATARI_NUMBER);
    buf_add(parser->out, number, sizeof number);
    return true;
}

/* The closing quote may be left out at the end of a line. */
static bool parse_literal(struct parser *parser)
{
    struct buf *out = parser->out;

    if (!scan_accept(&parser->in, '"')) {
        return false;
    }
    buf_add(out, (uint8_t[]){ATARI_STRING, 0}, 2);
    size_t start = out->size;
    while (scan_peek(&parser->in) != SCAN_END && !scan_accept(&parser->in, '"')) {
        buf_add_byte(out, scan_take(&parser->in));
    }
    out->data[start - 1] = (uint8_t)(out->size - start);
    return true;
}

static bool parse_escape(struct parser *parser)
{
    if (scan_peek(&parser->in) != SCAN_ESCAPE) {
        return false;
    }
    buf_add_byte(parser->out, scan_take(&parser->in));
    return true;
}

static bool is_no_then(struct parser *parser)
{
    struct scanner ahead = parser->in;

    return !scan_word(&ahead, "THEN ");
}

static bool (*const terminals[])(struct parser *) = {
    TERMINAL(SCALAR, parse_scalar),           TERMINAL(ARRAY, parse_array),
    TERMINAL(STRING_NAME, parse_string_name), TERMINAL(NO_KNOWN_NAME, is_no_known_name),
    TERMINAL(CONSTANT, parse_constant),       TERMINAL(LITERAL, parse_literal),
    TERMINAL(ESCAPE, parse_escape),           TERMINAL(NO_THEN, is_no_then),
};

/* Reads a statement's word, or any start of it followed by a full stop. */
static bool scan_statement_word(struct scanner *in, const char *word)
{
    struct scanner ahead = *in;

    while (*word && scan_accept(&ahead, *word)) {
        word++;
    }
    if (*word && !scan_accept(&ahead, '.')) {
        return false;
    }
    *in = ahead;
    return true;
}

/* The first statement in the table whose word comes next, as on the machine, or else the implied LET. */
static uint8_t scan_statement(struct scanner *in)
{
    for (unsigned statement = 0; statement < ATARI_STATEMENT_COUNT; statement++) {
        if (statement != ATARI_IMPLIED_LET && scan_statement_word(in, statements[statement].word)) {
            return (uint8_t)statement;
        }
    }
    return ATARI_IMPLIED_LET;
}

static bool parse_terminator(struct parser *parser)
{
    if (!parse(parser, DONE)) {
        return false;
    }
    buf_add_byte(parser->out, scan_accept(&parser->in, ':') ? ATARI_COLON : ATARI_END_OF_LINE);
    return true;
}

/* THEN ends the IF statement, unless a line number follows it. */
static bool parse_consequence(struct parser *parser)
{
    return parse(parser, ATARI_THEN) && (!parse(parser, CONSTANT) || parse_terminator(parser));
}

static bool parse_operands(struct parser *parser, uint8_t statement, bool is_escaped)
{
    buf_add_byte(parser->out, statement);
    if (atari_statement_is_raw(statement)) {
        scan_accept(&parser->in, ' ');
        scan_rest(&parser->in, parser->out);
        buf_add_byte(parser->out, ATARI_END_OF_TEXT);
        return true;
    }
    if (is_escaped) {
        return parse(parser, ANYTHING) && (parse(parser, ATARI_THEN) || parse_terminator(parser));
    }
    return parse(parser, statements[statement].operands) &&
           (statement == ATARI_IF ? parse_consequence(parser) : parse_terminator(parser));
}

static bool parse_statement(struct parser *parser)
{
    if (scan_skip_blanks(&parser->in) == SCAN_ESCAPE) {
        parser->furthest = parser->in.at;
        uint8_t statement = scan_take(&parser->in);
        return statement < ATARI_STATEMENT_COUNT && parse_operands(parser, statement, true);
    }
    struct parser start = *parser;
    size_t size = parser->out->size;
    uint8_t statement = scan_statement(&parser->in);
    if (parse_operands(parser, statement, false)) {
        return true;
    }
    /* The machine gives up here, but READY=1 can mean only one thing. */
    parser->in = start.in;
    parser->variable_count = start.variable_count;
    buf_resize(parser->out, size);
    return statement != ATARI_IMPLIED_LET && parse_operands(parser, ATARI_IMPLIED_LET, false);
}

int atari_parse_statement(struct variables *variables, struct scanner *in, struct buf *body,
                          struct error *error)
{
    static const struct grammar grammar = {atari_spellings, rules, terminals};
    struct parser parser = {.grammar = &grammar,
                            .in = *in,
                            .out = body,
                            .variables = variables,
                            .variable_count = variables->count};

    if (!parse_statement(&parser)) {
        return parser_fail(&parser, error);
    }
    *in = parser.in;
    variables->count = parser.variable_count;
    return 0;
}
