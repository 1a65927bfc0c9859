/* MAC/65's tokens, and making them from a typed line. */
#ifndef FLOP_TEXT_SOURCE_MAC65_SYNTAX_H
#define FLOP_TEXT_SOURCE_MAC65_SYNTAX_H

#include "base/buf.h"
#include "base/error.h"

enum {
    MAC65_COUNTED = 0x80, /* plus a length: a label, a name or a string */

    /* Statements */
    MAC65_ERROR_LINE = 0x00, /* one that the editor refused, kept as it was typed */
    MAC65_IF = 0x01,
    MAC65_ENDIF = 0x03,
    MAC65_MACRO_CALL = 0x07,
    MAC65_COMMENT_LINE = 0x58,

    /* Operands */
    MAC65_HEX_WORD = 0x05,
    MAC65_HEX_BYTE = 0x06,
    MAC65_DECIMAL_WORD = 0x07,
    MAC65_DECIMAL_BYTE = 0x08,
    MAC65_CHARACTER = 0x0A,
    MAC65_COMMENT = 0x3B,
};

/* How a token is listed, or NULL if there is none such. Constants and comments have no spelling. */
const char *mac65_statement_word(uint8_t token);
const char *mac65_operand_word(uint8_t token);

/* Appends the tokens of what follows a line's number and its blank. */
int mac65_tokenise(struct span text, struct buf *out, struct error *error);

#endif
