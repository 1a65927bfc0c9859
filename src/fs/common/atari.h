/* What the DOSes of the Atari share: kinds of file, and shapes of disk. */
#ifndef FLOP_FS_COMMON_ATARI_H
#define FLOP_FS_COMMON_ATARI_H

#include "fs/common/backend.h"
#include "fs/common/loading.h"

/* Adds what a binary load file loads where, and nothing for any other file. */
void atari_describe_binary(struct span file, struct facts *facts);

/* How many sectors the request's size comes to in this density. EINVAL if no Atari drive has that shape. */
int atari_plan_sectors(const struct format_request *request, enum density density, uint64_t *sectors,
                       struct error *error);

/* Loads the whole segments of a binary load file, but for those that only set the RUN and INIT vectors. It
 * starts at the RUN address, or without one at the last INIT. */
int atari_load(struct span file, struct loading *loading, struct error *error);

/* Members of `struct backend`. */
const struct text_form *atari_text_form(const struct fs *fs, const struct attrs *attrs, struct span content);
const struct text_form *atari_new_text_form(const struct fs *fs, bool program, bool typed,
                                            struct attrs *attrs);

#endif
