/* The body of a line of Model 4 BASIC: its tokens, and how it is typed and listed. */
#ifndef FLOP_TEXT_BASIC_MODEL4_LINE_H
#define FLOP_TEXT_BASIC_MODEL4_LINE_H

#include "text/basic/microsoft.h"

enum {
    MODEL4_DATA = 0x84,
    MODEL4_REM = 0x8F,
};

/* How a stored line reads at some place. Start one as {0}. */
struct model4_place {
    enum context context;
    enum {
        DIGITS_ARE_NUMBERS,
        DIGITS_ARE_LINES,
        DIGITS_ARE_TEXT
    } digits;
};

/* A keyword, a constant or a character. */
struct model4_unit {
    struct span bytes;
    const char *keyword; /* or NULL */
    bool is_constant;
    bool is_code;
};

/* Cuts the first unit off `rest`, which must not be empty, and moves the place past it. */
struct model4_unit model4_next_unit(const struct microsoft *basic, struct model4_place *place,
                                    struct span *rest);

/* The functions of a dialect. */
void model4_list(struct program *program, struct span body, struct symbols *line);
int model4_tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error);

#endif
