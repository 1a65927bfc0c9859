/* Fuzzes pictures: what is recognised can be drawn, and what is drawn is whole and within its palette. */
#include "picture/apple.h"
#include "picture/atari.h"
#include "picture/formats.h"

#include "fuzz/target.h"

static bool draws(const struct picture_format *format, struct span file)
{
    struct picture picture = {0};
    bool drawn = picture_draw(format, file, &picture, NULL) == 0;
    uint8_t all = 0;

    REQUIRE(picture.pixels.size == (size_t)picture.width * picture.height && drawn == (picture.width > 0));
    for (size_t i = 0; i < picture.pixels.size; i++) {
        all |= picture.pixels.data[i];
    }
    REQUIRE(all < PICTURE_COLOURS);
    buf_free(&picture.pixels);
    return drawn;
}

static void exercise(const struct picture_format *format, struct span file)
{
    const struct picture_format *apple = apple_picture_format(file, HINT_LIKELY);
    const struct picture_format *atari = atari_picture_format(file, "PIC", false);

    REQUIRE(!apple || draws(apple, file));
    REQUIRE(!atari || draws(atari, file));
    draws(format, file);
}

/* Inputs are shorter than screens. So one that is not Koala's is repeated to fill the format that its first
 * byte picks, in memory of just that size. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0 || data[0] == 0xFF) {
        exercise(&koala_format, (struct span){data, size});
        return 0;
    }
    const struct picture_format *const *format = picture_formats;

    for (unsigned i = 0; i < data[0]; i++) {
        format = format[1] ? format + 1 : picture_formats;
    }
    size_t length = (*format)->least - 1 + size % 11;
    uint8_t *file = mem_alloc(length, 1);

    for (size_t i = 0; i < length; i++) {
        file[i] = data[i % size];
    }
    exercise(*format, (struct span){file, length});
    free(file);
    return 0;
}
