/* What a file on an Atari is, under any DOS. */
#ifndef FLOP_FS_COMMON_ATARI_H
#define FLOP_FS_COMMON_ATARI_H

#include "fs/common/backend.h"

/* Adds what a binary load file loads where, and nothing for any other file. */
void atari_describe_binary(struct span file, struct facts *facts);

/* Members of `struct backend`. */
const struct text_form *atari_text_form(const struct fs *fs, const struct attrs *attrs, struct span content);
const struct text_form *atari_new_text_form(const struct fs *fs, bool program, bool typed,
                                            struct attrs *attrs);

#endif
