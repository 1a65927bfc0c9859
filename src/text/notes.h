/* What a conversion has to tell the user, though it succeeds. */
#ifndef FLOP_TEXT_NOTES_H
#define FLOP_TEXT_NOTES_H

#include "base/buf.h"

/* Start them as {0} and end them with buf_free() on `lines`. Each is worded as a `struct error` is. */
struct notes {
    struct buf lines; /* the first few, each with an LF */
    size_t count;
    size_t left_out;
};

/* Does nothing if `notes` is NULL. */
void notes_add(struct notes *notes, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
