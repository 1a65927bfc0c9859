/* The BASIC of the TRS-80 Model 4, and what tells it from Level II, whose files have the same layout. */
#include <string.h>

#include "text/basic/model4_line.h"
#include "text/basic/model4_number.h"

enum {
    TOKEN_PRINT = 0x91,
    TOKEN_LPRINT = 0x9D,
    FIRST_CLAUSE = 0xCF, /* no statement starts with a token from here on, but for MID$ */
    TOKEN_THEN = 0xD0,
    TOKEN_SPC = 0xD5, /* Level II's "=" */
    TOKEN_EQUALS = 0xF1,
    FUNCTION_PREFIX = 0xFF,
    LEVEL2_THEN = 0xCA,
    LOWEST_ORIGIN = 0x8000, /* the interpreter lies below; Level II programs nearly always do too */
};

/* END, STOP, NEW, CONT, CLS, TRON, TROFF and WEND; and DATA, FOR, INPUT, DIM, READ, LET, GOTO, IF and GOSUB.
 */
static const char take_nothing[] = "\x81\x90\x94\x99\x9F\xA3\xA4\xB5";
static const char take_something[] = "\x84\x82\x85\x86\x87\x88\x89\x8B\x8D";

static const struct microsoft model4 = {
    .rem = MODEL4_REM,
    .data = MODEL4_DATA,
    .constant_size = model4_constant_size,
    .header = "\xFF",
    .end_link_mask = 0xFFFF,
    .origin = 0x83ED, /* that of version 01.01.02; LOAD links the lines anew for wherever they go */
    .filler = 0x76,   /* HALT */
};

static uint8_t first_past_blanks(struct span code)
{
    size_t at = 0;

    while (at < code.size && code.data[at] == ' ') {
        at++;
    }
    return at < code.size ? code.data[at] : ':';
}

static int weigh_statement(uint8_t first, struct span rest)
{
    bool has_operand = first_past_blanks(rest) != ':';

    if (first == MODEL4_REM) {
        return memchr(rest.data, LEVEL2_THEN, rest.size) || memchr(rest.data, TOKEN_SPC, rest.size) ? -1 : 0;
    }
    if (strchr(has_operand ? take_nothing : take_something, first)) {
        return -1;
    }
    return first >= FIRST_CLAUSE && first != FUNCTION_PREFIX ? -1 : 0;
}

/* How much a unit of code speaks for Model 4 BASIC, or against it. */
static int weigh_unit(const struct model4_unit *unit, const struct model4_place *before, uint8_t statement)
{
    uint8_t first = unit->bytes.data[0];

    if (unit->is_constant || first == TOKEN_EQUALS || first == TOKEN_PRINT) {
        return 1;
    }
    if (first == TOKEN_SPC) {
        return statement == TOKEN_PRINT || statement == TOKEN_LPRINT ? 0 : -1;
    }
    if (is_digit(first)) {
        return before->digits == DIGITS_ARE_TEXT ? 0 : -1;
    }
    return unit->keyword || (first >= ' ' && first < FIRST_TOKEN) || first == '\t' || first == '\n' ? 0 : -1;
}

/* False if a zero stands outside a constant: then a control code in a string has hidden the line's end. */
static bool weigh_line(struct span body, long *weight)
{
    struct model4_place place = {0};
    uint8_t statement = 0;

    while (body.size > 0) {
        /* Most of a line, and with no say in the matter. */
        if ((place.context == IN_STRING || place.context == IN_REMARK) && body.data[0] != '"' &&
            body.data[0] != 0) {
            body = (struct span){body.data + 1, body.size - 1};
            continue;
        }
        struct model4_place before = place;
        struct model4_unit unit = model4_next_unit(&model4, &place, &body);
        uint8_t first = unit.bytes.data[0];

        if (first == 0) {
            return false;
        }
        if (!unit.is_code || first == ' ') {
            continue;
        }
        *weight += weigh_unit(&unit, &before, statement);
        if (statement == 0) {
            statement = first;
            *weight += weigh_statement(first, body);
        }
        statement = first == ':' || first == TOKEN_THEN ? 0 : statement;
    }
    return true;
}

/* Where the tokens leave it open, the address that the program was saved from decides. */
static bool split(struct span file, struct program *program)
{
    long weight = 0;

    if (!microsoft_find_lines(file, program)) {
        return false;
    }
    for (size_t i = 0; i < program->count; i++) {
        if (!weigh_line(program->lines[i].body, &weight)) {
            return false;
        }
    }
    if (program->count == 0 || program->origin == model4.origin) {
        return program->count > 0 || program->tail.size == 0 || program->tail.data[0] == model4.filler;
    }
    return weight >= (program->origin >= LOWEST_ORIGIN ? 0 : 1) && microsoft_is_orderly(program);
}

static const struct dialect dialect = {
    .charset = &trs80_charset,
    .last_number = MODEL4_LAST_LINE,
    .longest_body = 255,
    .record_size = 256,
    .tab_is_gap = true,
    .microsoft = &model4,
    .split = split,
    .list = model4_list,
    .tokenise = model4_tokenise,
    .join = microsoft_join,
};

PROGRAM_FORM(model4_basic, "Model 4 BASIC", dialect);
