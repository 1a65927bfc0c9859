/* Atari BASIC's SAVE file, which is Turbo-BASIC XL's too. */
#ifndef FLOP_TEXT_BASIC_ATARI_H
#define FLOP_TEXT_BASIC_ATARI_H

#include "text/basic/atari_line.h"
#include "text/basic/program.h"

enum {
    ATARI_LAST_LINE = 32767,
};

/* What the two dialects have in common. The stray bytes are those of revision B of the ROM. */
#define ATARI_LIMITS                                                                                         \
    .charset = &atascii_charset, .last_number = ATARI_LAST_LINE, .longest_body = ATARI_LONGEST_BODY,         \
    .stray_bytes = 16, .record_size = 128

/* The functions of a dialect. Any but Atari BASIC's own gets Turbo-BASIC's tokens. */
bool atari_split(struct span file, struct program *program);
void atari_list(struct program *program, struct span body, struct symbols *line);
int atari_tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error);
int atari_join(const struct program *program, struct buf *file, struct error *error);

#endif
