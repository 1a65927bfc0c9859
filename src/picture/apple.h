/* The Apple II's hi-res and double hi-res screens, as 560 by 384 pixels. */
#ifndef FLOP_PICTURE_APPLE_H
#define FLOP_PICTURE_APPLE_H

#include "picture/likeness.h"

enum {
    HIRES_PAGE_SIZE = 8192,  /* double hi-res is two pages, the auxiliary one first */
    HIRES_PAGE_LEAST = 8184, /* the rest is not shown, and leaving it off saves a sector */
};

extern const struct picture_format hires_format, hires_mono_format;
extern const struct picture_format double_hires_format, double_hires_mono_format;

/* The format of a file that is a picture, or NULL. Nothing says when monochrome was meant. */
const struct picture_format *apple_picture_format(struct span file, enum picture_hint hint);

#endif
