/* Telling a screen from code or data of the same size. docs/pictures.md has the measurements.
 *
 * In a picture a byte is much like the one below it, and less like those some way off. In anything else that
 * is laid out as a screen, the byte below is just another byte. */
#ifndef FLOP_PICTURE_LIKENESS_H
#define FLOP_PICTURE_LIKENESS_H

#include "picture/picture.h"

/* What speaks for a picture, besides the file's size. */
enum picture_hint {
    HINT_NONE,
    HINT_LIKELY, /* it loads where the screen is, or its name suggests one */
    HINT_STATED, /* its type or its name says so */
};

/* `rows` are in the order in which they are shown, and hold no bit that is not a dot. */
bool screen_is_picture(const uint8_t rows[SCREEN_SIZE], enum picture_hint hint);

#endif
