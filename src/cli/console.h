/* The program's standard streams and signals. Only the main thread writes to the streams. */
#ifndef FLOP_CLI_CONSOLE_H
#define FLOP_CLI_CONSOLE_H

#include "base/buf.h"

/* Makes a closed pipe and a file-size limit into errors. `program` starts every message. */
void console_open(const char *program);

/* Ends the process by the signal that was put off, if there is one. False if any output was lost. */
bool console_close(void);

/* Puts off the first SIGINT, SIGTERM or SIGHUP until console_close(), so that no work is left half done. */
void console_defer_signals(void);

/* Whether to stop: a signal has been put off, or the output can no longer be written. */
bool console_ended(void);

/* Each writes the buffer, to standard output or to standard error, and empties it. */
void console_print(struct buf *out);
void console_warn(struct buf *messages);

/* Appends "program: text" as one line that is safe for a terminal. */
void console_add_message(struct buf *messages, const char *text);

/* Whether the descriptor is a terminal that takes control codes. */
bool console_is_terminal(int descriptor);

/* Writes all the bytes to a descriptor. False leaves the reason in errno. */
bool write_all(int descriptor, struct span bytes);

#endif
