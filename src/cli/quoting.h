/* Making any bytes safe to show: host names can hold anything but a zero. */
#ifndef FLOP_CLI_QUOTING_H
#define FLOP_CLI_QUOTING_H

#include "base/buf.h"

/* Appends the text with \xNN for each byte of a control character, and for what is not UTF-8. */
void quote_for_terminal(struct buf *out, const char *text);

/* Appends the text as a JSON string, with U+FFFD for what is not UTF-8. */
void quote_for_json(struct buf *out, const char *text);

#endif
