/* Telling what each line of a listing is: a line of the program, the rest of one, or no part of it. */
#ifndef FLOP_TEXT_BASIC_SORTING_H
#define FLOP_TEXT_BASIC_SORTING_H

#include "text/basic/outline.h"

enum role {
    ROLE_LINE,
    ROLE_PROMPTED, /* a line with BASIC's prompt before it */
    ROLE_REST,     /* of the line before */
    ROLE_ASIDE,    /* a title, a comment or a command */
    ROLE_DOUBTFUL, /* perhaps the rest of the line before, or one that has lost its number */
};

/* What is known around a line. */
struct surroundings {
    const struct dialect *dialect;
    const struct outline *before; /* the last line of the program, with its wrapped parts; NULL at first */
    long previous;                /* the last number that was not pinned, or -1 */
    long next;                    /* that of the next line that is not blank, or -1 */
    bool is_last;
    bool is_repeat; /* an earlier line has its number */
};

/* The line must not be blank. What follows it can make it doubtful, but never changes its role otherwise. */
enum role role_of(const struct outline *line, const struct surroundings *around);

#endif
