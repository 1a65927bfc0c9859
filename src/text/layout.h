/* How a text file is laid out: its character set, its line ends, and where its text stops. */
#ifndef FLOP_TEXT_LAYOUT_H
#define FLOP_TEXT_LAYOUT_H

#include "text/charset.h"

struct style {
    const struct charset *charset;
    const char *line_end;  /* one byte, or CR LF */
    bool needs_terminator; /* only a file that has one is of this style */
};

/* The text files of one family. */
struct conventions {
    const struct style *styles; /* a file has the first whose line ends it uses */
    size_t style_count;
    const struct style *native; /* that of a new file */
    struct span terminators;    /* the bytes that may close the text */
    bool keeps_terminator;      /* whether programs that wrote one need it to read the file again */
    bool has_records;           /* whether zeros are the gaps of a random-access file */
    bool has_merlin_sources;
};

extern const struct conventions apple_conventions, prodos_conventions, atari_conventions, trs80_conventions;

struct layout {
    const struct style *style;
    struct span body;    /* without the terminator and whatever follows it */
    bool has_low_blanks; /* Merlin stores the blanks in comments and strings without bit 7 */
};

struct layout layout_of(const struct conventions *conventions, struct span file);

/* Cuts the first line off `rest`, and gives it without its end. Returns whether it had one. */
bool layout_next_line(const struct style *style, struct span *rest, struct span *line);

/* Whether the file is text and not binary. */
bool layout_is_text(const struct conventions *conventions, struct span file);

#endif
