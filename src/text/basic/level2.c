/* Level II and Disk BASIC of the TRS-80 Models I and III. */
#include <string.h>

#include "text/basic/microsoft.h"

enum {
    TOKEN_DATA = 0x88,
    TOKEN_GOTO = 0x8D,
    TOKEN_IF = 0x8F,
    TOKEN_GOSUB = 0x91,
    TOKEN_REM = 0x93,
    TOKEN_PRINT = 0xB2,
    TOKEN_EQUALS = 0xD5,
    TOKEN_CSNG = 0xF0,
};

static const char *const keywords[] = {
    "END",   "FOR",    "RESET", "SET",    "CLS",    "CMD",    "RANDOM",  "NEXT",   "DATA",    "INPUT",
    "DIM",   "READ",   "LET",   "GOTO",   "RUN",    "IF",     "RESTORE", "GOSUB",  "RETURN",  "REM",
    "STOP",  "ELSE",   "TRON",  "TROFF",  "DEFSTR", "DEFINT", "DEFSNG",  "DEFDBL", "LINE",    "EDIT",
    "ERROR", "RESUME", "OUT",   "ON",     "OPEN",   "FIELD",  "GET",     "PUT",    "CLOSE",   "LOAD",
    "MERGE", "NAME",   "KILL",  "LSET",   "RSET",   "SAVE",   "SYSTEM",  "LPRINT", "DEF",     "POKE",
    "PRINT", "CONT",   "LIST",  "LLIST",  "DELETE", "AUTO",   "CLEAR",   "CLOAD",  "CSAVE",   "NEW",
    "TAB(",  "TO",     "FN",    "USING",  "VARPTR", "USR",    "ERL",     "ERR",    "STRING$", "INSTR",
    "POINT", "TIME$",  "MEM",   "INKEY$", "THEN",   "NOT",    "STEP",    "+",      "-",       "*",
    "/",     "[",      "AND",   "OR",     ">",      "=",      "<",       "SGN",    "INT",     "ABS",
    "FRE",   "INP",    "POS",   "SQR",    "RND",    "LOG",    "EXP",     "COS",    "SIN",     "TAN",
    "ATN",   "PEEK",   "CVI",   "CVS",    "CVD",    "EOF",    "LOC",     "LOF",    "MKI$",    "MKS$",
    "MKD$",  "CINT",   "CSNG",  "CDBL",   "FIX",    "LEN",    "STR$",    "VAL",    "ASC",     "CHR$",
    "LEFT$", "RIGHT$", "MID$",  "'",
};

/* The machine has no "^", but that is what people type for its power operator. */
static const struct shorthand shorthands[] = {
    {"?", "\xB2"},
    {"^", "\xD1"},
    {"ELSE", ":\x95"},
    {"'", ":\x93\xFB"},
};

static bool match(struct scanner *in, uint8_t token)
{
    return (token == TOKEN_GOTO ? scan_spaced_word : scan_word)(in, keywords[token - FIRST_TOKEN]);
}

static bool has_token(struct span code)
{
    for (size_t i = 0; i < code.size; i++) {
        if (code.data[i] >= FIRST_TOKEN) {
            return true;
        }
    }
    return false;
}

/* Model 4 BASIC has the same file layout and other tokens. Its PRINT, REM and "=" read here as a GOSUB
 * without a number, an IF without a keyword after it, and a CSNG without an argument. */
static int weigh(struct span code)
{
    struct span rest = {code.data + 1, code.size - 1};

    while (rest.size > 0 && rest.data[0] == ' ') {
        rest = (struct span){rest.data + 1, rest.size - 1};
    }
    bool has_operand = rest.size > 0 && rest.data[0] != ':';
    switch (code.data[0]) {
    case TOKEN_PRINT:
    case TOKEN_REM:
    case TOKEN_EQUALS:
        return 1;
    case TOKEN_GOSUB:
        return has_operand ? (is_digit(rest.data[0]) ? 1 : -1) : 0;
    case TOKEN_IF:
        return has_operand && !has_token(rest) ? -1 : 0;
    case TOKEN_CSNG:
        return has_operand && rest.data[0] != '(' ? -1 : 0;
    default:
        return 0;
    }
}

static const struct microsoft level2 = {
    .keywords = keywords,
    .keyword_count = COUNT_OF(keywords),
    .shorthands = shorthands,
    .shorthand_count = COUNT_OF(shorthands),
    .rem = TOKEN_REM,
    .data = TOKEN_DATA,
    .match = match,
    .weigh = weigh,
    .header = "\xFF",
    .end_link_mask = 0xFFFF,
    .origin = 0x42E9, /* Level II's own; LOAD links the lines anew for wherever they go */
    .filler = 0x76,   /* HALT */
};

/* A short Model 4 program may well make sense as Level II too. */
static bool split(struct span file, struct program *program)
{
    return microsoft_split(file, program) &&
           (program->count == 0 || program->origin == level2.origin || !model4_basic.recognise(file));
}

static const struct dialect dialect = {
    .charset = &trs80_charset,
    .last_number = 65529,
    .longest_body = 255,
    .record_size = 256,
    .microsoft = &level2,
    .split = split,
    .list = microsoft_list,
    .tokenise = microsoft_tokenise,
    .join = microsoft_join,
};

PROGRAM_FORM(level2_basic, "Level II BASIC", dialect);
