/* The list of picture formats. */
#ifndef FLOP_PICTURE_FORMATS_H
#define FLOP_PICTURE_FORMATS_H

#include "base/error.h"
#include "picture/picture.h"

/* Each ends with NULL, and they are in the same order. */
extern const struct picture_format *const picture_formats[];
extern const char *const picture_format_names[];

/* Draws any bytes; a little padding after them does no harm. EINVAL if they cannot be in the format. */
int picture_draw(const struct picture_format *format, struct span file, struct picture *picture,
                 struct error *error);

#endif
