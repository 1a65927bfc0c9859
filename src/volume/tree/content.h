/* What a file holds, as the disk has it. */
#ifndef FLOP_VOLUME_TREE_CONTENT_H
#define FLOP_VOLUME_TREE_CONTENT_H

#include "volume/tree/file.h"

/* Appends the file. */
int file_read(struct file *file, enum extent extent, struct buf *out);

/* The kind of text or program that it is, or NULL if it is binary. */
const struct text_form *file_form(struct file *file);

/* Whether its bytes do not imply its type, or would be unwrapped; sets `wrapper` to say which. `content` is
 * its content if that is known, or NULL. */
bool file_needs_suffix(struct file *file, const struct span *content);

#endif
