/* The Atari's GR.8, GR.9, MicroPainter and Koala pictures, as 320 by 192 pixels. */
#ifndef FLOP_PICTURE_ATARI_H
#define FLOP_PICTURE_ATARI_H

#include "picture/picture.h"

extern const struct picture_format gr8_format, gr9_format, micropainter_format, koala_format;

/* The format of a file that is a picture, or NULL; also if its kind is in doubt. `extension` has no dot.
 * Text in lines of 40 columns would pass for a picture, so the caller says whether it `is_text`. */
const struct picture_format *atari_picture_format(struct span file, const char *extension, bool is_text);

#endif
