#include "text/basic/atari_syntax.h"

#include <pthread.h>
#include <string.h>

#include "text/basic/atari_number.h"
#include "text/basic/grammar.h"

/* clang-format off */
const char *const atari_spellings[TURBO_TOKEN_COUNT] = {
    [T_COMMA] = ",", "$", ":", ";", "", "GOTO", "GOSUB", "TO", "STEP", "THEN", "#", "<=", "<>", ">=",
    [T_LESS] = "<", ">", "=", "^", "*", "+", "-", "/", "NOT", "OR", "AND", "(", ")", "=", "=", "<=",
    [T_STRING_UNEQUAL] = "<>", ">=", "<", ">", "=", "+", "-", "(", "", "", "(", "(", ",", "STR$", "CHR$",
    "USR",
    [T_ASC] = "ASC", "VAL", "LEN", "ADR", "ATN", "COS", "PEEK", "SIN", "RND", "FRE", "EXP", "LOG", "CLOG",
    "SQR", "SGN", "ABS",
    [T_INT] = "INT", "PADDLE", "STICK", "PTRIG", "STRIG",
    [T_DPEEK] = "DPEEK", "&", "!", "INSTR", "INKEY$", "EXOR", "HEX$", "DEC", "DIV", "FRAC", "TIME$",
    [T_TIME] = "TIME", "MOD", "EXEC", "RND", "RAND", "TRUNC", "%0", "%1", "%2", "%3", "GO#", "UINSTR", "ERR",
    "ERL",
};

enum rule {
    ASSIGNMENT = FIRST_RULE, LOOP, STEP, BRANCHES, JUMP, NUMBERS, MORE_NUMBERS, DIMS, DIM,
    MORE_DIMS, CHANNEL, SEPARATOR, INPUT_LIST, TARGETS, TARGET, MORE_TARGETS, PRINT_LIST, PRINT_ITEMS,
    MORE_ITEMS, LIST_RANGE, LINE_RANGE, OPEN_LIST, XIO_LIST, CHANNEL_VARIABLE, NOTE_LIST, POINT_LIST,
    PUT_LIST, LOCATE_LIST, MAYBE_STRING, TWO_NUMBERS, THREE_NUMBERS, FOUR_NUMBERS,
    EXPRESSION, MORE_OPERANDS, OPERATOR, OPERAND, PREFIX, FUNCTION, STRING_FUNCTION, ARGUMENTS, VARIABLE,
    INDEXES, SECOND_INDEX, STRING, STRING_COMPARISON, STRING_VARIABLE, SUBSTRING, ANYTHING, ANY_OPERAND,
    CLOSE_LIST, GET_LIST, SOUND_LIST, DESTINATION, MAYBE_DESTINATION, LABELS, MORE_LABELS, LABEL_JUMP,
    MAYBE_CHANNEL, DEVICE, BLOCK_LIST, TEXT_LIST, TEXT_ITEM, CIRCLE_LIST, MAYBE_SIGN, TURBO_OPERATOR,
    TURBO_OPERAND, TURBO_FUNCTION, SEARCH, BARE_FUNCTION, TURBO_STRING,
};

enum {
    SCALAR = FIRST_TERMINAL, ARRAY, STRING_NAME, NO_KNOWN_NAME, CONSTANT, LITERAL, ESCAPE, NO_THEN,
    TURBO, /* takes nothing, and fails in Atari BASIC */
    LABEL, DEFINITION, LABEL_MARK, WHOLE_WORD, DASHES,
    RAW, /* the rest of the line, blanks and all */
};

static const struct {
    const char *word;
    uint16_t operands;
} statements[TURBO_STATEMENT_COUNT] = {
    {"REM", RAW}, {"DATA", RAW}, {"INPUT", INPUT_LIST}, {"COLOR", EXPRESSION}, {"LIST", LIST_RANGE},
    {"ENTER", STRING}, {"LET", ASSIGNMENT}, {"IF", EXPRESSION}, {"FOR", LOOP}, {"NEXT", SCALAR},
    {"GOTO", EXPRESSION}, {"GO TO", EXPRESSION}, {"GOSUB", EXPRESSION}, {"TRAP", DESTINATION}, {"BYE", DONE},
    {"CONT", DONE}, {"COM", DIMS}, {"CLOSE", CLOSE_LIST}, {"CLR", DONE}, {"DEG", DONE}, {"DIM", DIMS},
    {"END", DONE}, {"NEW", DONE}, {"OPEN", OPEN_LIST}, {"LOAD", STRING}, {"SAVE", STRING},
    {"STATUS", CHANNEL_VARIABLE}, {"NOTE", NOTE_LIST}, {"POINT", POINT_LIST}, {"XIO", XIO_LIST},
    {"ON", BRANCHES}, {"POKE", TWO_NUMBERS}, {"PRINT", PRINT_LIST}, {"RAD", DONE}, {"READ", TARGETS},
    {"RESTORE", MAYBE_DESTINATION}, {"RETURN", DONE}, {"RUN", MAYBE_STRING}, {"STOP", DONE}, {"POP", DONE},
    {"?", PRINT_LIST}, {"GET", GET_LIST}, {"PUT", PUT_LIST}, {"GRAPHICS", EXPRESSION},
    {"PLOT", TWO_NUMBERS}, {"POSITION", TWO_NUMBERS}, {"DOS", DONE}, {"DRAWTO", TWO_NUMBERS},
    {"SETCOLOR", THREE_NUMBERS}, {"LOCATE", LOCATE_LIST}, {"SOUND", SOUND_LIST}, {"LPRINT", PRINT_ITEMS},
    {"CSAVE", DONE}, {"CLOAD", DONE}, {"", ASSIGNMENT}, {"ERROR-", RAW},

    [S_DPOKE] = {"DPOKE", TWO_NUMBERS}, {"MOVE", THREE_NUMBERS}, {"-MOVE", THREE_NUMBERS}, {"*F", MAYBE_SIGN},
    {"REPEAT", DONE}, {"UNTIL", EXPRESSION}, {"WHILE", EXPRESSION}, {"WEND", DONE}, {"ELSE", DONE},
    {"ENDIF", DONE}, {"BPUT", BLOCK_LIST}, {"BGET", BLOCK_LIST}, {"FILLTO", TWO_NUMBERS}, {"DO", DONE},
    {"LOOP", DONE}, {"EXIT", MAYBE_DESTINATION}, {"DIR", MAYBE_STRING}, {"LOCK", STRING}, {"UNLOCK", STRING},
    {"RENAME", STRING}, {"DELETE", STRING}, {"PAUSE", EXPRESSION}, {"TIME$=", STRING}, {"PROC", DEFINITION},
    {"EXEC", LABEL}, {"ENDPROC", DONE}, {"FCOLOR", EXPRESSION}, {"*L", MAYBE_SIGN}, {"--", DASHES},
    {"RENUM", THREE_NUMBERS}, {"DEL", TWO_NUMBERS}, {"DUMP", MAYBE_STRING}, {"TRACE", MAYBE_SIGN},
    {"TEXT", TEXT_LIST}, {"BLOAD", STRING}, {"BRUN", STRING}, {"GO#", LABEL}, {"#", DEFINITION},
    {"*B", MAYBE_SIGN}, {"PAINT", TWO_NUMBERS}, {"CLS", MAYBE_CHANNEL}, {"DSOUND", SOUND_LIST},
    {"CIRCLE", CIRCLE_LIST}, {"%PUT", PUT_LIST}, {"%GET", GET_LIST},
};

static const uint16_t *const rules[] = {
    RULE(ASSIGNMENT, STRING_VARIABLE, T_ASSIGN_STRING, STRING, OR, VARIABLE, T_ASSIGN, EXPRESSION),
    RULE(LOOP, SCALAR, T_ASSIGN, EXPRESSION, T_TO, EXPRESSION, STEP),
    RULE(STEP, T_STEP, EXPRESSION, OR),
    RULE(BRANCHES, EXPRESSION, JUMP),
    RULE(JUMP, T_GOTO, NUMBERS, OR, T_GOSUB, NUMBERS, OR, TURBO, LABEL_JUMP, LABELS),
    RULE(NUMBERS, EXPRESSION, MORE_NUMBERS),
    RULE(MORE_NUMBERS, T_COMMA, NUMBERS, OR),
    RULE(DIMS, DIM, MORE_DIMS),
    RULE(DIM, ARRAY, T_DIM_OPEN, INDEXES, OR, STRING_NAME, T_DIM_STRING_OPEN, EXPRESSION, T_CLOSE),
    RULE(MORE_DIMS, T_COMMA, DIMS, OR),
    RULE(CHANNEL, T_HASH, EXPRESSION),
    RULE(SEPARATOR, T_COMMA, OR, T_SEMICOLON),
    RULE(INPUT_LIST, CHANNEL, SEPARATOR, TARGETS, OR, TURBO, LITERAL, SEPARATOR, TARGETS, OR, TARGETS),
    RULE(TARGETS, TARGET, MORE_TARGETS),
    RULE(TARGET, SCALAR, OR, STRING_NAME),
    RULE(MORE_TARGETS, T_COMMA, TARGETS, OR),
    RULE(PRINT_LIST, CHANNEL, MORE_ITEMS, OR, PRINT_ITEMS),
    RULE(PRINT_ITEMS, EXPRESSION, MORE_ITEMS, OR, STRING, MORE_ITEMS, OR, MORE_ITEMS),
    RULE(MORE_ITEMS, SEPARATOR, PRINT_ITEMS, OR),
    RULE(LIST_RANGE, STRING, T_COMMA, LINE_RANGE, OR, STRING, OR, LINE_RANGE, OR),
    RULE(LINE_RANGE, TWO_NUMBERS, OR, TURBO, EXPRESSION, T_COMMA, OR, EXPRESSION),
    RULE(OPEN_LIST, CHANNEL, T_COMMA, TWO_NUMBERS, T_COMMA, STRING),
    RULE(XIO_LIST, EXPRESSION, T_COMMA, OPEN_LIST),
    RULE(CHANNEL_VARIABLE, CHANNEL, T_COMMA, SCALAR),
    RULE(NOTE_LIST, CHANNEL_VARIABLE, T_COMMA, SCALAR),
    RULE(POINT_LIST, CHANNEL, T_COMMA, TWO_NUMBERS),
    RULE(GET_LIST, TURBO, DEVICE, TARGETS, OR, CHANNEL_VARIABLE),
    RULE(PUT_LIST, TURBO, DEVICE, NUMBERS, OR, CHANNEL, T_COMMA, EXPRESSION),
    RULE(CLOSE_LIST, CHANNEL, OR, TURBO),
    RULE(SOUND_LIST, FOUR_NUMBERS, OR, TURBO),
    RULE(DESTINATION, TURBO, T_HASH, LABEL, OR, EXPRESSION),
    RULE(LOCATE_LIST, TWO_NUMBERS, T_COMMA, SCALAR),
    RULE(MAYBE_DESTINATION, DESTINATION, OR),
    RULE(MAYBE_STRING, STRING, OR),
    RULE(TWO_NUMBERS, EXPRESSION, T_COMMA, EXPRESSION),
    RULE(THREE_NUMBERS, TWO_NUMBERS, T_COMMA, EXPRESSION),
    RULE(FOUR_NUMBERS, THREE_NUMBERS, T_COMMA, EXPRESSION),

    RULE(EXPRESSION, OPERAND, MORE_OPERANDS),
    RULE(MORE_OPERANDS, OPERATOR, EXPRESSION, OR),
    RULE(OPERATOR,
         T_AT_MOST, OR, T_UNEQUAL, OR, T_AT_LEAST, OR, T_LESS, OR, T_GREATER, OR, T_EQUAL, OR, T_POWER, OR,
         T_TIMES, OR, T_PLUS, OR, T_MINUS, OR, T_DIVIDE, OR, T_OR, OR, T_AND, OR, TURBO, TURBO_OPERATOR),
    RULE(OPERAND,
         CONSTANT, OR,
         PREFIX, OPERAND, OR,
         T_OPEN, EXPRESSION, T_CLOSE, OR,
         FUNCTION, T_CALL_OPEN, EXPRESSION, T_CLOSE, OR,
         STRING_FUNCTION, T_CALL_OPEN, STRING, T_CLOSE, OR,
         T_USR, T_CALL_OPEN, EXPRESSION, ARGUMENTS, T_CLOSE, OR,
         TURBO, TURBO_OPERAND, OR,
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
         TURBO, TURBO_STRING, OR,
         STRING_VARIABLE),
    RULE(STRING_COMPARISON,
         T_STRING_AT_MOST, OR, T_STRING_UNEQUAL, OR, T_STRING_AT_LEAST, OR, T_STRING_LESS, OR,
         T_STRING_GREATER, OR, T_STRING_EQUAL),
    RULE(STRING_VARIABLE, STRING_NAME, SUBSTRING),
    RULE(SUBSTRING, T_SUBSTRING_OPEN, INDEXES, OR),

    /* Only Turbo-BASIC comes to these. */
    RULE(LABEL_JUMP, T_EXEC, OR, T_GO_LABEL),
    RULE(LABELS, LABEL, MORE_LABELS),
    RULE(MORE_LABELS, T_COMMA, LABELS, OR),
    RULE(MAYBE_CHANNEL, CHANNEL, OR),
    RULE(DEVICE, CHANNEL, SEPARATOR, OR),
    RULE(BLOCK_LIST, CHANNEL, T_COMMA, TWO_NUMBERS),
    RULE(TEXT_LIST, TWO_NUMBERS, T_COMMA, TEXT_ITEM),
    RULE(TEXT_ITEM, EXPRESSION, OR, STRING),
    RULE(CIRCLE_LIST, FOUR_NUMBERS, OR, THREE_NUMBERS),
    RULE(MAYBE_SIGN, T_PLUS, OR, T_MINUS, OR),
    RULE(TURBO_OPERATOR, T_BIT_AND, OR, T_BIT_OR, OR, T_EXOR, OR, T_DIV, OR, T_MOD),
    RULE(TURBO_OPERAND,
         T_ZERO, OR, T_ONE, OR, T_TWO, OR, T_THREE, OR,
         TURBO_FUNCTION, T_CALL_OPEN, EXPRESSION, T_CLOSE, OR,
         T_DEC, T_CALL_OPEN, STRING, T_CLOSE, OR,
         SEARCH, T_CALL_OPEN, STRING, T_INDEX_COMMA, STRING, SECOND_INDEX, T_CLOSE, OR,
         WHOLE_WORD, BARE_FUNCTION),
    RULE(TURBO_FUNCTION, T_DPEEK, OR, T_FRAC, OR, T_RAND, OR, T_TRUNC),
    RULE(SEARCH, T_INSTR, OR, T_UINSTR),
    RULE(BARE_FUNCTION, T_BARE_RND, OR, T_TIME, OR, T_ERR, OR, T_ERL),
    RULE(TURBO_STRING, T_INKEY, OR, T_TIME_STRING, OR, T_HEX, T_CALL_OPEN, EXPRESSION, T_CLOSE),

    /* The operands of a statement whose tokens are written as escapes. */
    RULE(ANYTHING, NO_THEN, ANY_OPERAND, ANYTHING, OR),
    RULE(ANY_OPERAND, ESCAPE, OR, CONSTANT, OR, LITERAL, OR, ARRAY, OR, TARGET, OR, TURBO, LABEL_MARK, LABEL),
};
/* clang-format on */

const char *atari_statement_word(uint8_t statement)
{
    return statements[statement].word;
}

const char *atari_statement_gap(const struct variables *variables, uint8_t statement)
{
    return variables->is_turbo && statement == S_ERROR ? "   " : " ";
}

static unsigned statement_count(const struct variables *variables)
{
    return variables->is_turbo ? TURBO_STATEMENT_COUNT : ATARI_STATEMENT_COUNT;
}

bool atari_statement_is_raw(uint8_t statement)
{
    return statements[statement].operands == RAW;
}

/* Reads a name with its "$" or "(". */
static bool scan_name(const struct variables *variables, struct scanner *in, char name[VARIABLE_NAME_SIZE])
{
    size_t length = 0;

    for (; variables_allow(variables, scan_peek(in), length); in->at++) {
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
static bool is_function(const struct variables *variables, const char *name)
{
    static const uint8_t turbo_calls[] = {T_DPEEK, T_INSTR, T_HEX, T_DEC, T_FRAC, T_RAND, T_TRUNC, T_UINSTR};

    for (size_t token = T_STR; token < (variables->is_turbo ? TURBO_TOKEN_COUNT : ATARI_TOKEN_COUNT);
         token++) {
        const char *word = atari_spellings[token];
        size_t length = strlen(word);

        if (strncmp(name, word, length) == 0 && name[length] == (word[length - 1] == '$' ? '\0' : '(') &&
            (token < ATARI_TOKEN_COUNT || memchr(turbo_calls, (int)token, sizeof turbo_calls))) {
            return true;
        }
    }
    return false;
}

static bool parse_variable(struct parser *parser, enum variable_type type)
{
    struct variables *variables = parser->variables;
    bool is_label = type == VARIABLE_LABEL;
    char name[VARIABLE_NAME_SIZE] = "";

    if (!scan_name(variables, &parser->in, name) ||
        variable_type_of(name) != (is_label ? VARIABLE_SCALAR : type)) {
        return false;
    }
    size_t index = variables_find(variables, parser->variable_count, name, is_label);
    if (index == parser->variable_count) {
        if (is_function(variables, name)) {
            return false;
        }
        if (index == variables_room(variables)) {
            parser->problem = variables->is_turbo ? "a program has room for 256 variables and labels"
                                                  : "a program has room for 128 variables";
            return false;
        }
        variables_define(variables, parser->variable_count++, name, type);
    }
    if (index >= ATARI_MOST_VARIABLES) {
        buf_add_byte(parser->out, T_HIGH_VARIABLE);
    }
    buf_add_byte(parser->out, (uint8_t)(index ^ T_FIRST_VARIABLE));
    return true;
}

static bool parse_label(struct parser *parser)
{
    return parse_variable(parser, VARIABLE_LABEL);
}

/* Among escapes, this tells a label from the scalar of the same name. */
static bool skip_label_mark(struct parser *parser)
{
    return scan_accept(&parser->in, '#');
}

static bool is_turbo(struct parser *parser)
{
    return parser->variables->is_turbo;
}

/* The machine finds TIME in TIMER and gives up, but a program that began in Atari BASIC may have such names.
 */
static bool is_bare_function(struct parser *parser)
{
    static const uint8_t tokens[] = {T_BARE_RND, T_TIME, T_ERR, T_ERL};
    struct scanner ahead = parser->in;
    char name[VARIABLE_NAME_SIZE];
    bool is_name = scan_name(parser->variables, &ahead, name);

    for (size_t i = 0; is_name && i < COUNT_OF(tokens); i++) {
        if (strcmp(name, atari_spellings[tokens[i]]) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether nothing is stored but the first statement's offset and token. */
static bool is_first_statement(const struct parser *parser)
{
    return parser->out->size <= 2;
}

/* The machine looks for labels only at the start of each line. */
static bool parse_definition(struct parser *parser)
{
    if (!is_first_statement(parser)) {
        parser->problem = "PROC and # must start their line";
        return false;
    }
    return parse_label(parser);
}

/* The statement has no terminator, unless it follows another. */
static bool parse_dashes(struct parser *parser)
{
    while (scan_skip_blanks(&parser->in) == '-') {
        parser->in.at++;
    }
    if (scan_peek(&parser->in) != SCAN_END) {
        parser->problem = "Turbo-BASIC keeps nothing that follows --; use REM";
        return false;
    }
    if (!is_first_statement(parser)) {
        buf_add_byte(parser->out, T_END_OF_TEXT);
    }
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

    return scan_peek(&ahead) != 'N' || !scan_name(parser->variables, &ahead, name) ||
           variables_find(parser->variables, parser->variable_count, name, false) == parser->variable_count;
}

static bool parse_constant(struct parser *parser)
{
    uint8_t number[ATARI_NUMBER_SIZE];
    bool is_hex = is_turbo(parser) && scan_peek(&parser->in) == '$';
    int result = is_hex ? atari_number_read_hex(&parser->in, number) : atari_number_read(&parser->in, number);

    if (result == -ERANGE) {
        parser->problem = "numbers lie between 1E-98 and 1E+98";
    }
    if (result < 0) {
        return false;
    }
    buf_add_byte(parser->out, is_hex ? T_HEX_NUMBER : T_NUMBER);
    buf_add(parser->out, number, sizeof number);
    return true;
}

/* The closing quote may be left out at the end of a line. In Turbo-BASIC, two quotes stand for one. */
static bool parse_literal(struct parser *parser)
{
    struct buf *out = parser->out;

    if (!scan_accept(&parser->in, '"')) {
        return false;
    }
    buf_add(out, (uint8_t[]){T_STRING, 0}, 2);
    size_t start = out->size;
    while (scan_peek(&parser->in) != SCAN_END) {
        if (scan_accept(&parser->in, '"') && !(is_turbo(parser) && scan_peek(&parser->in) == '"')) {
            break;
        }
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

#define NAME_STARTS CAPITAL_STARTS "_"

static const struct terminal terminals[] = {
    TERMINAL(SCALAR, parse_scalar, NAME_STARTS),
    TERMINAL(ARRAY, parse_array, NAME_STARTS),
    TERMINAL(STRING_NAME, parse_string_name, NAME_STARTS),
    TERMINAL(NO_KNOWN_NAME, is_no_known_name, ""),
    TERMINAL(CONSTANT, parse_constant, DIGIT_STARTS ".$"),
    TERMINAL(LITERAL, parse_literal, "\""),
    TERMINAL(ESCAPE, parse_escape, NULL),
    TERMINAL(NO_THEN, is_no_then, ""),
    TERMINAL(TURBO, is_turbo, ""),
    TERMINAL(LABEL, parse_label, NAME_STARTS),
    TERMINAL(LABEL_MARK, skip_label_mark, "#"),
    TERMINAL(WHOLE_WORD, is_bare_function, ""),
    TERMINAL(DASHES, parse_dashes, NULL),
    TERMINAL(DEFINITION, parse_definition, NULL),
};

static struct guide guides[COUNT_OF(rules)];
static const struct grammar grammar = {atari_spellings, rules, COUNT_OF(rules), terminals, guides};
_Static_assert(COUNT_OF(rules) <= MOST_RULES, "there is room to survey each rule");

static void prepare(void)
{
    grammar_prepare(&grammar);
}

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

static bool parse_terminator(struct parser *parser)
{
    if (!parse(parser, DONE)) {
        return false;
    }
    buf_add_byte(parser->out, scan_accept(&parser->in, ':') ? T_COLON : T_END_OF_LINE);
    return true;
}

/* THEN ends the IF statement, unless a line number follows it. Without THEN, Turbo-BASIC starts a block. */
static bool parse_consequence(struct parser *parser)
{
    if (!parse(parser, T_THEN)) {
        return is_turbo(parser) && parse_terminator(parser);
    }
    return !parse(parser, CONSTANT) || parse_terminator(parser);
}

static bool parse_operands(struct parser *parser, uint8_t statement, bool is_escaped)
{
    buf_add_byte(parser->out, statement);
    if (atari_statement_is_raw(statement)) {
        for (const char *gap = atari_statement_gap(parser->variables, statement); *gap; gap++) {
            scan_accept(&parser->in, *gap);
        }
        scan_rest(&parser->in, parser->out);
        buf_add_byte(parser->out, T_END_OF_TEXT);
        return true;
    }
    if (statement == S_DASHES) {
        return parse(parser, DASHES);
    }
    if (is_escaped) {
        return parse(parser, ANYTHING) && (parse(parser, T_THEN) || parse_terminator(parser));
    }
    return parse(parser, statements[statement].operands) &&
           (statement == S_IF ? parse_consequence(parser) : parse_terminator(parser));
}

/* Reads the operands, or else goes back to `start`. */
static bool try_operands(struct parser *parser, uint8_t statement, const struct parser *start)
{
    size_t size = parser->out->size;

    if (parse_operands(parser, statement, false)) {
        return true;
    }
    parser->in = start->in;
    parser->variable_count = start->variable_count;
    buf_resize(parser->out, size);
    return false;
}

/* As on the machine, it is the first statement in the table whose word comes next. Turbo-BASIC looks further
 * after a whole word, since ENDIF starts with END. */
static bool parse_statement(struct parser *parser)
{
    unsigned count = statement_count(parser->variables);

    if (scan_skip_blanks(&parser->in) == SCAN_ESCAPE) {
        parser->furthest = parser->in.at;
        uint8_t statement = scan_take(&parser->in);
        return statement < count && parse_operands(parser, statement, true);
    }
    struct parser start = *parser;
    int first = scan_peek(&parser->in);
    for (unsigned statement = 0; statement < count; statement++) {
        if (statements[statement].word[0] != first && first != '.') {
            continue;
        }
        struct scanner ahead = parser->in;
        if (statement == S_IMPLIED_LET || !scan_statement_word(&parser->in, statements[statement].word)) {
            continue;
        }
        if (try_operands(parser, (uint8_t)statement, &start)) {
            return true;
        }
        if (!is_turbo(parser) || !scan_word(&ahead, statements[statement].word)) {
            break;
        }
    }
    /* The machine gives up after a word, but READY=1 can mean only one thing. */
    return parse_operands(parser, S_IMPLIED_LET, false);
}

int atari_parse_statement(struct variables *variables, struct scanner *in, struct buf *body,
                          struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct parser parser = {.grammar = &grammar,
                            .in = *in,
                            .out = body,
                            .variables = variables,
                            .variable_count = variables->count};

    pthread_once(&once, prepare);
    if (!parse_statement(&parser)) {
        return parser_fail(&parser, error);
    }
    *in = parser.in;
    variables->count = parser.variable_count;
    return 0;
}
