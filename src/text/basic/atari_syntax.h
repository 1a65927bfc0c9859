/* The tokens and the grammar of Atari BASIC. A statement's first token has a table of its own. */
#ifndef FLOP_TEXT_BASIC_ATARI_SYNTAX_H
#define FLOP_TEXT_BASIC_ATARI_SYNTAX_H

#include "text/basic/atari_variables.h"
#include "text/basic/scanner.h"

/* Higher statements and operators are those of Turbo-BASIC XL, BASIC XL and the like. */
enum {
    ATARI_IF = 0x07,
    ATARI_END = 0x15,
    ATARI_IMPLIED_LET = 0x36,
    ATARI_STATEMENT_COUNT = 0x38,

    ATARI_NUMBER = 0x0E,
    ATARI_STRING = 0x0F,
    ATARI_FIRST_OPERATOR = 0x12,
    ATARI_COLON = 0x14,
    ATARI_END_OF_LINE = 0x16,
    ATARI_THEN = 0x1B,
    ATARI_FIRST_FUNCTION = 0x3D,
    ATARI_TOKEN_COUNT = 0x55,
    ATARI_FIRST_VARIABLE = 0x80,
    ATARI_END_OF_TEXT = 0x9B,
};

/* From ATARI_FIRST_OPERATOR on. */
extern const char *const atari_spellings[ATARI_TOKEN_COUNT];

const char *atari_statement_word(uint8_t statement);

/* Whether text follows the statement's token, in place of more tokens. */
bool atari_statement_is_raw(uint8_t statement);

/* Reads one statement and appends its tokens, entering any new variable in the table. */
int atari_parse_statement(struct variables *variables, struct scanner *in, struct buf *body,
                          struct error *error);

#endif
