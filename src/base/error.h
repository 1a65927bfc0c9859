/* Failures. A function returns 0 or a negative errno; one that takes a `struct error` also says why in it.
 *
 * The text is the cause and, where there is one, the way out: one line, lower case, no full stop. It names
 * neither the program, the image nor the file, since the front end puts those before it. */
#ifndef FLOP_BASE_ERROR_H
#define FLOP_BASE_ERROR_H

#include <errno.h>

#include "base/mem.h"

struct error {
    char text[400];
};

/* Does nothing if `error` is NULL. An argument may be the error's own text. */
void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the text and gives -code: `return fail(error, ENOSPC, "the disk is full");` */
#define fail(error, code, ...) (error_set((error), __VA_ARGS__), -(code))

/* The same for the errno that a system call has just set: "<doing>: <strerror>", or strerror alone for NULL.
 */
int fail_errno(struct error *error, const char *doing);

#endif
