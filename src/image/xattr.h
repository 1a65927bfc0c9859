/* The one extended attribute that flopfs keeps on an image file. Its bytes mean nothing to this layer. */
#ifndef FLOP_IMAGE_XATTR_H
#define FLOP_IMAGE_XATTR_H

#include "image/mirror.h"

/* Appends the value, or nothing if there is none or it is longer than `limit`. */
void xattr_read(const struct mirror *mirror, size_t limit, struct buf *value);

/* Replaces the value in one step. That moves the file's ctime, which the mirror then takes for its own. */
int xattr_write(struct mirror *mirror, struct span value);

#endif
