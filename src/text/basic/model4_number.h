/* The constants of Model 4 BASIC, which are stored in binary after a byte that gives their kind. */
#ifndef FLOP_TEXT_BASIC_MODEL4_NUMBER_H
#define FLOP_TEXT_BASIC_MODEL4_NUMBER_H

#include "text/basic/scanner.h"

enum {
    MODEL4_LAST_LINE = 65529,
    CONSTANT_TEXT_SIZE = 48,
};

/* The size of the constant that a byte starts, with that byte, or 1. */
size_t model4_constant_size(uint8_t first);

/* Whether a byte starts a constant that can be typed. */
bool model4_is_constant(uint8_t first);

/* Spells a whole constant as LIST does. */
void model4_spell_constant(struct span constant, char text[CONSTANT_TEXT_SIZE]);

/* Each reads a constant and appends it. It starts with a digit or a point, with a digit, and with "&". */
int model4_read_number(struct scanner *in, struct buf *out, struct error *error);
int model4_read_line_number(struct scanner *in, struct buf *out, struct error *error);
int model4_read_radix(struct scanner *in, struct buf *out, struct error *error);

#endif
