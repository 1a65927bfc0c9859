/* The tokens and the grammar of Integer BASIC. */
#ifndef FLOP_TEXT_BASIC_INTEGER_SYNTAX_H
#define FLOP_TEXT_BASIC_INTEGER_SYNTAX_H

#include "text/basic/program.h"

enum {
    INTEGER_END_OF_LINE = 0x01,
    INTEGER_OPEN_QUOTE = 0x28,
    INTEGER_CLOSE_QUOTE = 0x29,
    INTEGER_REM = 0x5D,
    INTEGER_TEXT = 0x80, /* the bit that tells characters from tokens */
};

extern const char *const integer_spellings[INTEGER_TEXT];

/* Appends the tokens for the rest of a typed line to an empty buffer. */
int integer_parse(const struct scanner *in, struct buf *body, struct error *error);

/* As a dialect's `sign`, for the token that `code` starts with, against Applesoft. */
enum sign integer_sign(struct span code, const char *words);

#endif
