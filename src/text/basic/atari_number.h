/* The Atari's floating point: a sign and an excess-64 power of 100, then ten BCD digits, two before the
 * point. */
#ifndef FLOP_TEXT_BASIC_ATARI_NUMBER_H
#define FLOP_TEXT_BASIC_ATARI_NUMBER_H

#include "text/basic/scanner.h"

enum {
    ATARI_NUMBER_SIZE = 6,
};

/* Reads an unsigned number, cutting off digits that do not fit. EINVAL if none comes next, or ERANGE. */
int atari_number_read(struct scanner *in, uint8_t number[ATARI_NUMBER_SIZE]);

/* Makes a positive number negative. False for any other. */
bool atari_number_negate(uint8_t number[ATARI_NUMBER_SIZE]);

/* Appends a number as LIST prints it. */
void atari_number_list(const uint8_t number[ATARI_NUMBER_SIZE], struct symbols *line);

/* Reads Turbo-BASIC's "$" and up to four hex digits. EINVAL if they do not come next. */
int atari_number_read_hex(struct scanner *in, uint8_t number[ATARI_NUMBER_SIZE]);

/* Appends a number as Turbo-BASIC lists a hex constant. False, with nothing appended, unless it is a word. */
bool atari_number_list_hex(const uint8_t number[ATARI_NUMBER_SIZE], struct symbols *line);

#endif
