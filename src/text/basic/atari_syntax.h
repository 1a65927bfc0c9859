/* The grammar of Atari BASIC, and of Turbo-BASIC XL if the table of variables is one of that dialect. */
#ifndef FLOP_TEXT_BASIC_ATARI_SYNTAX_H
#define FLOP_TEXT_BASIC_ATARI_SYNTAX_H

#include "text/basic/atari_tokens.h"
#include "text/basic/atari_variables.h"
#include "text/basic/scanner.h"

/* From T_COMMA on. */
extern const char *const atari_spellings[TURBO_TOKEN_COUNT];

const char *atari_statement_word(uint8_t statement);

/* The blanks that LIST puts after a statement's word. */
const char *atari_statement_gap(const struct variables *variables, uint8_t statement);

/* Whether text follows the statement's token, in place of more tokens. */
bool atari_statement_is_raw(uint8_t statement);

/* Reads one statement and appends its tokens to the line so far, entering any new variable in the table. */
int atari_parse_statement(struct variables *variables, struct scanner *in, struct buf *body,
                          struct error *error);

#endif
