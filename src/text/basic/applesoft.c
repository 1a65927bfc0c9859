/* Applesoft BASIC. */
#include "base/bytes.h"
#include "text/basic/microsoft.h"

enum {
    TOKEN_DATA = 0x83,
    TOKEN_REM = 0xB2,
    TOKEN_AT = 0xC5,
    DEFAULT_ORIGIN = 0x0801,
};

static const char *const keywords[] = {
    "END",     "FOR",    "NEXT",   "DATA", "INPUT", "DEL",    "DIM",     "READ",  "GR",      "TEXT",
    "PR#",     "IN#",    "CALL",   "PLOT", "HLIN",  "VLIN",   "HGR2",    "HGR",   "HCOLOR=", "HPLOT",
    "DRAW",    "XDRAW",  "HTAB",   "HOME", "ROT=",  "SCALE=", "SHLOAD",  "TRACE", "NOTRACE", "NORMAL",
    "INVERSE", "FLASH",  "COLOR=", "POP",  "VTAB",  "HIMEM:", "LOMEM:",  "ONERR", "RESUME",  "RECALL",
    "STORE",   "SPEED=", "LET",    "GOTO", "RUN",   "IF",     "RESTORE", "&",     "GOSUB",   "RETURN",
    "REM",     "STOP",   "ON",     "WAIT", "LOAD",  "SAVE",   "DEF",     "POKE",  "PRINT",   "CONT",
    "LIST",    "CLEAR",  "GET",    "NEW",  "TAB(",  "TO",     "FN",      "SPC(",  "THEN",    "AT",
    "NOT",     "STEP",   "+",      "-",    "*",     "/",      "^",       "AND",   "OR",      ">",
    "=",       "<",      "SGN",    "INT",  "ABS",   "USR",    "FRE",     "SCRN(", "PDL",     "POS",
    "SQR",     "RND",    "LOG",    "EXP",  "COS",   "SIN",    "TAN",     "ATN",   "PEEK",    "LEN",
    "STR$",    "VAL",    "ASC",    "CHR$", "LEFT$", "RIGHT$", "MID$",
};

static const struct shorthand shorthands[] = {{"?", "\xBA"}};

/* The ROM passes over AT where it is the start of ATN or the middle of "A TO". */
static bool match(struct scanner *in, uint8_t token)
{
    struct scanner ahead = *in;

    if (!scan_spaced_word(&ahead, keywords[token - FIRST_TOKEN]) ||
        (token == TOKEN_AT && (scan_peek(&ahead) == 'N' || scan_peek(&ahead) == 'O'))) {
        return false;
    }
    *in = ahead;
    return true;
}

static const struct microsoft applesoft = {
    .keywords = keywords,
    .keyword_count = COUNT_OF(keywords),
    .shorthands = shorthands,
    .shorthand_count = COUNT_OF(shorthands),
    .rem = TOKEN_REM,
    .data = TOKEN_DATA,
    .drops_blanks = true,
    .match = match,
    .header = "",
    .end_link_mask = 0xFF00,
    .origin = DEFAULT_ORIGIN,
    .is_origin_proof = true,
    .filler = 0xF7, /* no 6502 instruction */
};

static const struct dialect dialect = {
    .charset = &apple_low_charset,
    .last_number = 63999,
    .has_credit_lines = true,
    .longest_body = 250, /* the ROM finds the next line with an 8-bit index */
    .microsoft = &applesoft,
    .split = microsoft_split,
    .list = microsoft_list,
    .tokenise = microsoft_tokenise,
    .join = microsoft_join,
};

PROGRAM_FORM(applesoft_basic, "Applesoft BASIC", dialect);

bool applesoft_is_at_default_address(struct span bytes)
{
    struct program program = {.dialect = &dialect};
    bool is_default = microsoft_find_lines(bytes, &program) && program.origin == DEFAULT_ORIGIN &&
                      program.tail_offset <= bytes.size;

    program_free(&program);
    return is_default;
}
