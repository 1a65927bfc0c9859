/* configure defines LIBPNG_SONAME if it finds the library. */
#include "picture/png.h"

#ifdef LIBPNG_SONAME

#include <png.h>

#include "base/library.h"

int picture_to_png(const struct picture *picture, struct buf *out, struct error *error)
{
    __typeof__(&png_image_write_to_memory) write_image;
    void *library = library_load(LIBPNG_SONAME);
    uint8_t palette[PICTURE_COLOURS * 3];

    if (!library || !library_find(library, "png_image_write_to_memory", &write_image)) {
        return fail(error, ENOTSUP, "pictures need %s; install libpng", LIBPNG_SONAME);
    }
    for (size_t i = 0; i < sizeof palette; i++) {
        palette[i] = (uint8_t)(picture->palette[i / 3] >> (2 - i % 3) * 8);
    }
    /* Fast rather than small, since a listing has to make each file to learn its size. */
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = picture->width,
                       .height = picture->height,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .flags = PNG_IMAGE_FLAG_FAST,
                       .colormap_entries = PICTURE_COLOURS};
    size_t start = out->size;

    /* Two pixels go into a byte, so this is room enough even if nothing can be compressed. */
    png_alloc_size_t size = picture->pixels.size;
    bool written = write_image(&image, buf_extend(out, size), &size, 0, picture->pixels.data, 0, palette);

    buf_resize(out, written ? start + size : start);
    return written ? 0 : fail(error, ENOMEM, "libpng has failed: %s", image.message);
}

#else

int picture_to_png(const struct picture *picture, struct buf *out, struct error *error)
{
    (void)picture;
    (void)out;
    return fail(error, ENOTSUP, "this flopfs was built without pictures; install libpng-dev and build again");
}

#endif
