#include "volume/media.h"

#include "container/container.h"
#include "fs/fs.h"

int media_open(const char *path, const char *type, struct media *media, struct error *error)
{
    *media = (struct media){0};
    int result = image_open(path, NULL, &media->image, error);

    result = result < 0 ? result : fs_open(media->image, type, &media->fs, error);
    if (result == 0) {
        media->disk = media->fs->disk;
    } else if (media->image && result == -ENOTSUP && !type) {
        result = fs_find_disk(media->image, &media->disk, error);
    }
    media->glyph = media->disk ? machines[media->disk->geometry.family].glyph : NULL;
    return result;
}

void media_close(struct media *media)
{
    if (media->fs) {
        fs_close(media->fs);
    } else {
        disk_close(media->disk);
    }
    image_close(media->image);
}

/* Writes the bytes as an image unless `result` is already a failure, and frees them. */
static int create(int result, struct buf *bytes, const char *path, bool replace, struct error *error)
{
    if (result == 0) {
        result = image_create(path, buf_span(bytes), container_path_is_gzip(path), replace, error);
    }
    buf_free(bytes);
    return result;
}

int media_format(const struct format_request *request, const char *system, const char *path, bool replace,
                 struct error *error)
{
    struct format_request whole = *request;
    struct image *image = NULL;
    struct buf bytes = {0};
    int result = system ? image_open(system, NULL, &image, error) : 0;

    result = result < 0 || !system ? result : fs_open(image, NULL, &whole.system, error);
    if (result < 0) {
        error_set(error, "cannot take the DOS from %s: %s", system, error->text);
    } else {
        result = fs_format(&whole, path, &bytes, error);
    }
    fs_close(whole.system);
    image_close(image);
    return create(result, &bytes, path, replace, error);
}

int media_convert(const char *from, const char *path, bool replace, struct error *error)
{
    struct media media;
    struct buf bytes = {0};
    int result = media_open(from, NULL, &media, error);
    bool opened = result == 0;

    result = opened ? container_create(media.disk, path, &bytes, error) : result;
    media_close(&media);
    result = create(result, &bytes, path, replace, error);
    if (opened && result < 0) {
        error_set(error, "cannot convert it to %s: %s", path, error->text);
    }
    return result;
}

bool media_has_extension(const char *path)
{
    for (const struct container *const *each = containers; *each; each++) {
        if (container_suits_path(*each, path)) {
            return true;
        }
    }
    return false;
}
