#include "text/source/mac65_syntax.h"

#include <string.h>

#include "base/bytes.h"

/* What may follow a statement. An instruction has a set of addressing modes. */
enum {
    NOTHING = 0,
    PLAIN = 1 << 0,
    IMMEDIATE = 1 << 1,
    BY_X = 1 << 2,
    BY_Y = 1 << 3,
    ACCUMULATOR = 1 << 4,
    INDIRECT = 1 << 5, /* (A) and (A,X) */
    INDIRECT_Y = 1 << 6,
    STORING = PLAIN | BY_X | BY_Y | INDIRECT | INDIRECT_Y,
    LOADING = STORING | IMMEDIATE,
    SHIFTING = PLAIN | BY_X | ACCUMULATOR,

    NUMBERS = 1 << 7,
    DATA,
    FLOATS,
    STRING,
    MAYBE_STRING,
    OPTIONS,
    FILE_NAME,
    MACRO_NAME,
    REMARK,
};

enum {
    TEXT_PARAMETER = 0x0B,
    PARAMETER = 0x0C,
    HERE = 0x0D,
    PLUS = 0x12,
    NEGATE = 0x1E,
    OPEN_GROUP = 0x1F,
    CLOSE_GROUP = 0x20,
    REF = 0x2F,
    DEF = 0x30,
    NOT = 0x31,
    LOW_BYTE = 0x34,
    HIGH_BYTE = 0x35,
    X_CLOSE = 0x36,
    CLOSE_Y = 0x37,
    COMMA_Y = 0x38,
    COMMA_X = 0x39,
    CLOSE = 0x3A,
    COMMA = 0x3D,
    HASH = 0x3E,
    REGISTER_A = 0x3F,
    OPEN = 0x40,
    QUOTE = 0x41,
    NO = 0x45,
    LAST_OPTION = 0x4D,

    TAB = 0x7F,
    LONGEST_COUNTED = 0x7F,
    LONGEST_TYPED = 1024, /* far more than fits; it bounds the recursion */
    QUOTED_IN_ERRORS = 20,
};

/* clang-format off */
static const struct {
    const char *word;
    unsigned operands;
} statements[] = {
    {"ERROR -", NOTHING}, {".IF", PLAIN}, {".ELSE", NOTHING}, {".ENDIF", NOTHING},
    {".MACRO", MACRO_NAME}, {".ENDM", NOTHING}, {".TITLE", STRING}, {"", NOTHING},
    {".PAGE", MAYBE_STRING}, {".WORD", NUMBERS}, {".ERROR", STRING}, {".BYTE", DATA},
    {".SBYTE", DATA}, {".DBYTE", NUMBERS}, {".END", NOTHING}, {".OPT", OPTIONS},
    {".TAB", NUMBERS}, {".INCLUDE", FILE_NAME}, {".DS", PLAIN}, {".ORG", PLAIN},
    {".EQU", PLAIN}, {"BRA", PLAIN}, {"TRB", PLAIN}, {"TSB", PLAIN},
    {".FLOAT", FLOATS}, {".CBYTE", DATA}, {";", REMARK}, {".LOCAL", NOTHING},
    {".SET", NUMBERS}, {"*=", PLAIN}, {"=", PLAIN}, {".=", PLAIN},
    {"JSR", PLAIN}, {"JMP", PLAIN | INDIRECT}, {"DEC", PLAIN | BY_X}, {"INC", PLAIN | BY_X},
    {"LDX", PLAIN | IMMEDIATE | BY_Y}, {"LDY", PLAIN | IMMEDIATE | BY_X},
    {"STX", PLAIN | BY_Y}, {"STY", PLAIN | BY_X},
    {"CPX", PLAIN | IMMEDIATE}, {"CPY", PLAIN | IMMEDIATE},
    {"BIT", PLAIN | IMMEDIATE | BY_X}, {"BRK", NOTHING},
    {"CLC", NOTHING}, {"CLD", NOTHING}, {"CLI", NOTHING}, {"CLV", NOTHING},
    {"DEX", NOTHING}, {"DEY", NOTHING}, {"INX", NOTHING}, {"INY", NOTHING},
    {"NOP", NOTHING}, {"PHA", NOTHING}, {"PHP", NOTHING}, {"PLA", NOTHING},
    {"PLP", NOTHING}, {"RTI", NOTHING}, {"RTS", NOTHING}, {"SEC", NOTHING},
    {"SED", NOTHING}, {"SEI", NOTHING}, {"TAX", NOTHING}, {"TAY", NOTHING},
    {"TSX", NOTHING}, {"TXA", NOTHING}, {"TXS", NOTHING}, {"TYA", NOTHING},
    {"BCC", PLAIN}, {"BCS", PLAIN}, {"BEQ", PLAIN}, {"BMI", PLAIN},
    {"BNE", PLAIN}, {"BPL", PLAIN}, {"BVC", PLAIN}, {"BVS", PLAIN},
    {"ORA", LOADING}, {"AND", LOADING}, {"EOR", LOADING}, {"ADC", LOADING},
    {"STA", STORING}, {"LDA", LOADING}, {"CMP", LOADING}, {"SBC", LOADING},
    {"ASL", SHIFTING}, {"ROL", SHIFTING}, {"LSR", SHIFTING}, {"ROR", SHIFTING},
    {"", NOTHING}, {"STZ", PLAIN | BY_X}, {"DEA", NOTHING}, {"INA", NOTHING},
    {"PHX", NOTHING}, {"PHY", NOTHING}, {"PLX", NOTHING}, {"PLY", NOTHING},
};

static const char *const operand_words[] = {
    [0x0B] = "%$", "%", "*",
    [0x12] = "+", "-", "*", "/", "&",
    [0x18] = "=", "<=", ">=", "<>", ">", "<", "-", "[", "]",
    [0x24] = "!", "^",
    [0x27] = "\\",
    [0x2F] = ".REF ", ".DEF ", ".NOT ", " .AND ", " .OR ", " <", " >", ",X)", "),Y", ",Y", ",X", ")",
    [0x3D] = ",", "#", "A", "(", "\"",
    [0x45] = "NO ", "OBJ", "ERR", "EJECT", "LIST", "XREF", "MLIST", "CLIST", "NUM",
};
/* clang-format on */

/* Each comes before those that its spelling starts with. */
static const uint8_t binary_operators[] = {0x12, 0x13, 0x14, 0x15, 0x16, 0x18, 0x19, 0x1A,
                                           0x1B, 0x1C, 0x1D, 0x24, 0x25, 0x27, 0x32, 0x33};
static const uint8_t unary_operators[] = {NEGATE, LOW_BYTE, HIGH_BYTE, NOT, DEF, REF};

struct parser {
    struct span text;
    size_t at;
    size_t furthest; /* where the fault is, if the line has one */
    struct buf *out;
};

/* A place to go back to. */
struct mark {
    size_t at, size;
};

const char *mac65_statement_word(uint8_t token)
{
    return token < COUNT_OF(statements) ? statements[token].word : NULL;
}

const char *mac65_operand_word(uint8_t token)
{
    return token < COUNT_OF(operand_words) ? operand_words[token] : NULL;
}

static struct mark mark_of(const struct parser *parser)
{
    return (struct mark){parser->at, parser->out->size};
}

static bool give_up(struct parser *parser, struct mark mark)
{
    parser->at = mark.at;
    parser->out->size = mark.size;
    return false;
}

/* The next character as a capital, or -1 at the end. */
static int peek(const struct parser *parser)
{
    int byte = parser->at < parser->text.size ? parser->text.data[parser->at] : -1;

    return byte >= 'a' && byte <= 'z' ? byte - 'a' + 'A' : byte;
}

static bool is_blank(int character)
{
    return character == ' ' || character == TAB;
}

static bool starts_name(int character)
{
    return character >= '?' && character <= 'Z';
}

static bool continues_name(int character)
{
    return starts_name(character) || (character >= '0' && character <= '9') || character == '.';
}

static void skip_blanks(struct parser *parser)
{
    while (is_blank(peek(parser))) {
        parser->at++;
    }
    parser->furthest = MAX(parser->furthest, parser->at);
}

/* Passes over a word, whose own blanks need not be typed. If it ends in a letter, no name may go on from it.
 */
static bool skip_word(struct parser *parser, const char *word)
{
    struct mark start = mark_of(parser);
    int last = 0;

    skip_blanks(parser);
    for (; *word; word++) {
        if (*word != ' ' && peek(parser) != *word) {
            return give_up(parser, start);
        }
        last = *word == ' ' ? last : *word;
        parser->at += *word != ' ';
    }
    return !(starts_name(last) && continues_name(peek(parser))) || give_up(parser, start);
}

static bool take(struct parser *parser, uint8_t token)
{
    bool is_there = skip_word(parser, operand_words[token]);

    if (is_there) {
        buf_add_byte(parser->out, token);
    }
    return is_there;
}

static bool take_one_of(struct parser *parser, const uint8_t *tokens, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (take(parser, tokens[i])) {
            return true;
        }
    }
    return false;
}

/* Takes the characters that pass the test, in capitals, as counted text. */
static bool take_counted(struct parser *parser, bool (*belongs)(int character), const char *ending)
{
    struct mark start = mark_of(parser);

    buf_add_byte(parser->out, 0);
    for (; belongs(peek(parser)); parser->at++) {
        buf_add_byte(parser->out, (uint8_t)peek(parser));
    }
    buf_add_text(parser->out, ending);
    size_t length = parser->out->size - start.size - 1;
    parser->out->data[start.size] = (uint8_t)(MAC65_COUNTED + length);
    return (parser->at > start.at && length <= LONGEST_COUNTED) || give_up(parser, start);
}

/* A is the accumulator, and so no name. */
static bool take_name(struct parser *parser, const char *ending)
{
    skip_blanks(parser);
    return !skip_word(parser, "A") && starts_name(peek(parser)) &&
           take_counted(parser, continues_name, ending);
}

static int digit_value(int character)
{
    if (character >= 'A' && character <= 'F') {
        return character - 'A' + 10;
    }
    return character >= '0' && character <= '9' ? character - '0' : 16;
}

static bool take_number(struct parser *parser)
{
    struct mark start = mark_of(parser);
    bool is_hex = skip_word(parser, "$");
    int base = is_hex ? 16 : 10;
    long value = -1;

    for (; digit_value(peek(parser)) < base && value <= UINT16_MAX; parser->at++) {
        value = MAX(value, 0) * base + digit_value(peek(parser));
    }
    if (value < 0 || value > UINT16_MAX) {
        return give_up(parser, start);
    }
    if (value <= UINT8_MAX) {
        buf_add(parser->out, (uint8_t[]){is_hex ? MAC65_HEX_BYTE : MAC65_DECIMAL_BYTE, (uint8_t)value}, 2);
    } else {
        buf_add_byte(parser->out, is_hex ? MAC65_HEX_WORD : MAC65_DECIMAL_WORD);
        put_le16(buf_extend(parser->out, 2), (size_t)value);
    }
    return true;
}

/* What follows the % or %$ of a macro's parameter. */
static bool take_parameter_number(struct parser *parser)
{
    return take(parser, OPEN) ? take_name(parser, "") && take(parser, CLOSE) : take_number(parser);
}

static bool take_expression(struct parser *parser);

static bool take_term(struct parser *parser)
{
    while (take_one_of(parser, unary_operators, COUNT_OF(unary_operators))) {
    }
    if (take(parser, OPEN_GROUP)) {
        return take_expression(parser) && take(parser, CLOSE_GROUP);
    }
    if (take(parser, TEXT_PARAMETER) || take(parser, PARAMETER)) {
        return take_parameter_number(parser);
    }
    if (skip_word(parser, "'")) {
        if (peek(parser) < 0) {
            return false;
        }
        buf_add(parser->out, (uint8_t[]){MAC65_CHARACTER, parser->text.data[parser->at++]}, 2);
        return true;
    }
    return take(parser, HERE) || take_name(parser, "") || take_number(parser);
}

static bool take_expression(struct parser *parser)
{
    do {
        if (!take_term(parser)) {
            return false;
        }
    } while (take_one_of(parser, binary_operators, COUNT_OF(binary_operators)));
    return true;
}

static bool take_string(struct parser *parser)
{
    struct mark start = mark_of(parser);

    if (!take(parser, QUOTE)) {
        return false;
    }
    const uint8_t *text = parser->text.data + parser->at;
    const uint8_t *end = memchr(text, '"', MIN(parser->text.size - parser->at, LONGEST_COUNTED + 1));
    if (!end || end == text) {
        return give_up(parser, start);
    }
    buf_add_byte(parser->out, (uint8_t)(MAC65_COUNTED + (end - text)));
    buf_add(parser->out, text, (size_t)(end - text));
    parser->at += (size_t)(end - text);
    return take(parser, QUOTE);
}

static bool take_datum(struct parser *parser)
{
    return take_string(parser) || take_expression(parser);
}

static bool take_option(struct parser *parser)
{
    take(parser, NO);
    for (unsigned option = NO + 1; option <= LAST_OPTION; option++) {
        if (take(parser, (uint8_t)option)) {
            return true;
        }
    }
    return false;
}

static bool is_of_float(int character)
{
    return character > 0 && strchr("0123456789.E+-", character);
}

static bool take_float(struct parser *parser)
{
    skip_blanks(parser);
    return take_counted(parser, is_of_float, "");
}

static bool is_of_file_name(int character)
{
    return character > ' ' && character != ';' && character != TAB;
}

static bool take_list(struct parser *parser, bool (*take_item)(struct parser *parser))
{
    do {
        if (!take_item(parser)) {
            return false;
        }
    } while (take(parser, COMMA));
    return true;
}

static bool take_address(struct parser *parser, unsigned modes)
{
    if (modes & IMMEDIATE && take(parser, HASH)) {
        return take_expression(parser);
    }
    if (modes & INDIRECT && take(parser, OPEN)) {
        return take_expression(parser) &&
               (take(parser, X_CLOSE) || (modes & INDIRECT_Y && take(parser, CLOSE_Y)) ||
                take(parser, CLOSE));
    }
    if (modes & ACCUMULATOR && take(parser, REGISTER_A)) {
        return true;
    }
    if (!take_expression(parser)) {
        return false;
    }
    return (modes & BY_X && take(parser, COMMA_X)) || (modes & BY_Y && take(parser, COMMA_Y)) ||
           !skip_word(parser, ",");
}

static bool take_operands(struct parser *parser, unsigned operands)
{
    switch (operands) {
    case NOTHING:
    case REMARK:
        return true;
    case NUMBERS:
        return take_list(parser, take_expression);
    case DATA:
        /* A first item with a plus is added to each of the others. */
        return (!take(parser, PLUS) || (take_expression(parser) && take(parser, COMMA))) &&
               take_list(parser, take_datum);
    case FLOATS:
        return take_list(parser, take_float);
    case STRING:
        return take_string(parser);
    case MAYBE_STRING:
        return take_string(parser) || !skip_word(parser, "\"");
    case OPTIONS:
        return take_list(parser, take_option);
    case FILE_NAME:
        return take(parser, HASH) && take_counted(parser, is_of_file_name, "");
    case MACRO_NAME:
        return take_name(parser, " ");
    default:
        return take_address(parser, operands);
    }
}

static void take_rest(struct parser *parser, uint8_t token)
{
    buf_add_byte(parser->out, token);
    buf_add(parser->out, parser->text.data + parser->at, parser->text.size - parser->at);
}

/* A comment needs no semicolon, but then it must stand apart, or a slip in an operand would become one. */
static bool take_comment(struct parser *parser, bool has_begun)
{
    skip_blanks(parser);
    if (peek(parser) < 0) {
        return true;
    }
    bool stands_apart = is_blank(parser->text.data[parser->at - 1]) && peek(parser) != ',';
    if (!has_begun && peek(parser) != ';' && !stands_apart) {
        return false;
    }
    take_rest(parser, MAC65_COMMENT);
    return true;
}

static bool take_statement(struct parser *parser)
{
    for (size_t token = MAC65_IF; token < COUNT_OF(statements); token++) {
        unsigned operands = statements[token].operands;

        if (statements[token].word[0] && skip_word(parser, statements[token].word)) {
            buf_add_byte(parser->out, (uint8_t)token);
            return take_operands(parser, operands) && take_comment(parser, operands == REMARK);
        }
    }
    buf_add_byte(parser->out, MAC65_MACRO_CALL);
    if (!take_name(parser, " ")) {
        return false;
    }
    skip_blanks(parser);
    return (peek(parser) < 0 || peek(parser) == ';' || take_list(parser, take_datum)) &&
           take_comment(parser, false);
}

static bool take_line(struct parser *parser)
{
    static const char refused[] = "ERROR - ";

    if (peek(parser) == ';' || peek(parser) == '*') {
        take_rest(parser, MAC65_COMMENT_LINE);
        return true;
    }
    if (parser->text.size >= strlen(refused) && memcmp(parser->text.data, refused, strlen(refused)) == 0) {
        parser->at = strlen(refused);
        take_rest(parser, MAC65_ERROR_LINE);
        return true;
    }
    if (peek(parser) >= 0 && !is_blank(peek(parser)) && !take_name(parser, "")) {
        return false;
    }
    skip_blanks(parser);
    return peek(parser) < 0 || take_statement(parser);
}

int mac65_tokenise(struct span text, struct buf *out, struct error *error)
{
    struct parser parser = {.text = text, .out = out};
    char place[QUOTED_IN_ERRORS + 1] = "";

    if (text.size > LONGEST_TYPED) {
        return fail(error, EINVAL, "the line is too long");
    }
    if (take_line(&parser)) {
        return 0;
    }
    for (size_t i = 0; i < QUOTED_IN_ERRORS && parser.furthest + i < text.size; i++) {
        uint8_t byte = text.data[parser.furthest + i];

        place[i] = (char)(byte >= ' ' && byte < TAB ? byte : '?');
    }
    return place[0] ? fail(error, EINVAL, "syntax error at '%s'", place)
                    : fail(error, EINVAL, "syntax error: the line ends too soon");
}
