/* The body of a line of Atari BASIC or Turbo-BASIC XL, as the table of variables has it: statements, each of
 * which starts with the offset of the next. */
#ifndef FLOP_TEXT_BASIC_ATARI_LINE_H
#define FLOP_TEXT_BASIC_ATARI_LINE_H

#include "text/basic/atari_syntax.h"

enum {
    ATARI_LINE_HEADER = 3, /* the number and the length, which the offsets count too */
    ATARI_LONGEST_BODY = UINT8_MAX - ATARI_LINE_HEADER,
};

/* Cuts the first statement off a line's body, and gives it without the offset of the next. Empty if
 * malformed. */
struct span atari_next_statement(struct span body, size_t *at);

/* The size of the operand or operator at an index, or 0 if the dialect has none like it. */
size_t atari_token_size(const struct variables *variables, struct span statement, size_t at);

bool atari_line_is_sound(const struct variables *variables, struct span body);

/* Appends a sound line. */
void atari_line_list(struct variables *variables, struct span body, struct symbols *line);

/* Appends the body for the rest of a typed line to an empty buffer. */
int atari_line_tokenise(struct variables *variables, struct scanner *in, struct buf *body,
                        struct error *error);

#endif
