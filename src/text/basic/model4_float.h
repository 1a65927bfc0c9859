/* The floating point of Model 4 BASIC, as far as typing and listing need it. The machine converts by repeated
 * multiplication and division, and rounds at each step; so does this, to arrive at the same last digit. */
#ifndef FLOP_TEXT_BASIC_MODEL4_FLOAT_H
#define FLOP_TEXT_BASIC_MODEL4_FLOAT_H

#include "base/buf.h"

enum {
    SINGLE_SIZE = 4,
    DOUBLE_SIZE = 8,
    REAL_EXCESS = 128, /* of a stored exponent */
};

/* Not negative. Zero has a mantissa of 0. */
struct real {
    uint64_t mantissa; /* a fraction of 64 bits, the first of them set */
    int exponent;      /* of two */
    size_t size;       /* as it is stored */
};

/* The number `digits` times ten to the `power`, where `digits` has real_precision() digits or is 0. */
struct rounded {
    uint64_t digits;
    int power;
};

/* The digits that LIST shows of a number of this size. */
int real_precision(size_t size);

/* A stored number of `bytes.size` bytes, without its sign. */
struct real real_load(struct span bytes);

/* Appends a number as it is stored. False if it is too large or too small for that. */
bool real_store(struct real real, struct buf *out);

/* The number rounded to another size. */
struct real real_resize(struct real real, size_t size);

/* Ten times the number, plus the digit. A single that has six digits already becomes a double. */
struct real real_append_digit(struct real real, unsigned digit);

struct real real_scale(struct real real, long power_of_ten);

/* The next number above or below. */
struct real real_step(struct real real, bool is_up);

struct rounded real_round(struct real real);

#endif
