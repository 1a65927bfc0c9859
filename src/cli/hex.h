/* Bytes in hex and in a machine's characters. */
#ifndef FLOP_CLI_HEX_H
#define FLOP_CLI_HEX_H

#include "text/text.h"

struct hex_style {
    struct glyph (*glyph)(uint8_t byte);
    int digits;   /* of an offset, at least */
    bool colour;  /* inverse characters get a terminal's codes */
    bool folding; /* a row that repeats the one before it is left out, and a run of them is one `*` */
};

/* Appends a row for each 16 bytes, from the one that holds `start`. */
void hex_print(struct span bytes, size_t start, const struct hex_style *style, struct buf *out);

#endif
