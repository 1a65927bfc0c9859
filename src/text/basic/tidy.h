/* From a listing as it was kept to one that holds only the program. */
#ifndef FLOP_TEXT_BASIC_TIDY_H
#define FLOP_TEXT_BASIC_TIDY_H

#include "text/basic/outline.h"
#include "text/notes.h"

/* Start one as {0} but for what is asked, and end it with buf_free() on `text`. Lines are counted from 1. */
struct tidied {
    struct notes *notes;   /* may be NULL */
    size_t first_appended; /* from this line on, one that starts with no statement is EINVAL; 0 for none */

    struct buf text;      /* each line of the program where it began, and blank lines for all the others */
    size_t last_line;     /* the one where the last of them began, or 0 */
    size_t last_offset;   /* and its place in `text` */
    struct ending ending; /* how that one ends */
    size_t asides;        /* the lines that were passed over */
    size_t statements;    /* the program's lines that start with a statement */
    size_t others;        /* and those that do not, where the dialect takes them */
};

int tidy_listing(const struct dialect *dialect, struct span text, struct tidied *tidied, struct error *error);

#endif
