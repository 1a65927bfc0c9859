/* Listings as people keep them: with titles, comments and commands around the program, and wrapped lines.
 * `form` is a program's, and `text` has been through text_normalise(). */
#ifndef FLOP_TEXT_LISTING_H
#define FLOP_TEXT_LISTING_H

#include "text/notes.h"
#include "text/text.h"

/* Whether any line is a number with a word after it. */
bool listing_is_numbered(struct span text);

/* As the form's `encode`, but passes over what is plainly not the program, and joins wrapped lines where that
 * is certain. The notes, which may be NULL, name each such line. Any other stray line is EINVAL. */
int listing_encode(const struct text_form *form, struct span text, struct span old, struct buf *out,
                   struct notes *notes, struct error *error);

/* Lines are counted from 1. */
struct vetting {
    size_t first_appended; /* from this line on, each must start with a statement; 0 for none */
    size_t unsettled;      /* afterwards: the line from which on more text may change the meaning, or 0 */
};

/* For the start of a listing: fails if no further lines could make listing_encode() take it. */
int listing_vet(const struct text_form *form, struct span text, struct span old, struct vetting *vetting,
                struct error *error);

/* Whether the text is a program just as the dialect's LIST prints it, but for blank lines, blanks at the ends
 * of lines and the case of letters. */
bool listing_is_as_listed(const struct text_form *form, struct span text);

/* The same for the start of a listing, whose statements may be still to come. */
bool listing_starts_as_listed(const struct text_form *form, struct span text);

/* How much a listing speaks for a dialect rather than for the other one of its machine. */
enum likeness {
    LIKENESS_NONE,
    LIKENESS_POSSIBLE, /* a line is more usual in this dialect, or only runs in it while others do not */
    LIKENESS_CERTAIN,  /* all lines are of this dialect, and one runs in no other */
};

/* `number` is that of the BASIC line that tells. */
enum likeness listing_likeness(const struct text_form *form, struct span text, long *number);

#endif
