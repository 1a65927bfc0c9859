/* What the DOSes of the Atari share: kinds of file, and shapes of disk. */
#ifndef FLOP_FS_COMMON_ATARI_H
#define FLOP_FS_COMMON_ATARI_H

#include "fs/common/backend.h"

/* Adds what a binary load file loads where, and nothing for any other file. */
void atari_describe_binary(struct span file, struct facts *facts);

/* How many sectors the request's size comes to in this density. EINVAL if no Atari drive has that shape. */
int atari_plan_sectors(const struct format_request *request, enum density density, uint64_t *sectors,
                       struct error *error);

/* Members of `struct backend`. */
const struct text_form *atari_text_form(const struct fs *fs, const struct attrs *attrs, struct span content);
const struct text_form *atari_new_text_form(const struct fs *fs, bool program, bool typed,
                                            struct attrs *attrs);

#endif
