#include "picture/formats.h"

#include "picture/apple.h"
#include "picture/atari.h"

enum {
    MOST_PADDING = 512 /* a file that was saved by the block */
};

const struct picture_format *const picture_formats[] = {
    &hires_format, &hires_mono_format, &double_hires_format, &double_hires_mono_format,
    &gr8_format,   &gr9_format,        &micropainter_format, &koala_format,
    NULL,
};

const char *const picture_format_names[] = {
    "hires", "hires-mono", "double-hires", "double-hires-mono", "gr8", "gr9", "micropainter", "koala", NULL,
};

int picture_draw(const struct picture_format *format, struct span file, struct picture *picture,
                 struct error *error)
{
    if (file.size < format->least || file.size > format->most + MOST_PADDING) {
        return fail(error, EINVAL, "a %s picture has %zu to %zu bytes, and this file has %zu", format->name,
                    format->least, format->most, file.size);
    }
    return format->draw(file, picture)
               ? 0
               : fail(error, EINVAL, "the file does not start as a %s picture does", format->name);
}
