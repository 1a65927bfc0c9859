/* Pictures, from buffer to buffer: a format draws a file's bytes as pixels, and png.h packs those. */
#ifndef FLOP_PICTURE_PICTURE_H
#define FLOP_PICTURE_PICTURE_H

#include "base/buf.h"

enum {
    /* Both machines have screens of this shape. */
    SCREEN_ROWS = 192,
    SCREEN_COLUMNS = 40, /* bytes */
    SCREEN_SIZE = SCREEN_ROWS * SCREEN_COLUMNS,

    PICTURE_COLOURS = 16,
};

/* Start one as {0}, and end it with buf_free() of its pixels. */
struct picture {
    unsigned width;
    unsigned height;
    uint32_t palette[PICTURE_COLOURS]; /* 0xRRGGBB */
    struct buf pixels;                 /* square; a place in the palette each, row by row from the top */
    bool cut_short;                    /* the file ends early, and the rest is chequered */
};

struct picture_format {
    const char *name; /* as in `flop cat --pictures=` */
    const char *title;
    size_t least; /* the sizes that its files have */
    size_t most;

    /* Takes at least `least` bytes. False, with nothing drawn, if they cannot be in this format. */
    bool (*draw)(struct span file, struct picture *picture);
};

static inline bool picture_size_fits(const struct picture_format *format, size_t size)
{
    return size >= format->least && size <= format->most;
}

/* Gives a picture its size, and returns its pixels. */
static inline uint8_t *picture_start(struct picture *picture, unsigned width, unsigned height)
{
    picture->width = width;
    picture->height = height;
    return buf_extend(&picture->pixels, (size_t)width * height);
}

#endif
