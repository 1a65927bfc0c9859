/* Disks as a whole, whether or not they have files: making and converting them, and reading sectors. */
#ifndef FLOP_VOLUME_MEDIA_H
#define FLOP_VOLUME_MEDIA_H

#include "container/disk.h"
#include "text/text.h"

struct format_request;

/* Writes a new, empty disk, in the container that the path's extension names. `system` is the path of the
 * disk to take the DOS from, or NULL. An existing file is EEXIST unless `replace`. */
int media_format(const struct format_request *request, const char *system, const char *path, bool replace,
                 struct error *error);

/* Writes the disk of one image as another, likewise. */
int media_convert(const char *from, const char *path, bool replace, struct error *error);

/* Whether the name ends as that of some container does. */
bool media_has_extension(const char *path);

/* An image that is open for its sectors. */
struct media {
    struct disk *disk;
    struct glyph (*glyph)(uint8_t byte);

    struct image *image;
    struct fs *fs; /* NULL if it has no file system that flopfs reads */
};

/* `type` may name the variant. media_close() follows a failure too. */
int media_open(const char *path, const char *type, struct media *media, struct error *error);
void media_close(struct media *media);

#endif
