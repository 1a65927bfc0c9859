/* PNG files, through libpng, which is loaded when the first one is made. */
#ifndef FLOP_PICTURE_PNG_H
#define FLOP_PICTURE_PNG_H

#include "base/error.h"
#include "picture/picture.h"

/* Appends the file: the same bytes each time. ENOTSUP without libpng. */
int picture_to_png(const struct picture *picture, struct buf *out, struct error *error);

#endif
