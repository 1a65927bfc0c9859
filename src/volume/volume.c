#include "volume/volume.h"

#include <stdlib.h>

#include "volume/change/guards.h"
#include "volume/change/inherit.h"
#include "volume/change/legacy.h"
#include "volume/tree/memory.h"

/* `refusal` is why the host does not let the image be written, or NULL. */
static int start(struct image *image, const char *refusal, const struct volume_options *options,
                 struct volume **opened, struct error *error)
{
    struct fs *fs = NULL;
    int result = fs_open(image, options->type, &fs, error);

    if (result < 0) {
        image_close(image);
        return result;
    }
    struct volume *volume = mem_alloc(1, sizeof *volume);
    volume->image = image;
    volume->fs = fs;
    volume->options = *options;
    volume->aliases = options->aliases ? options->aliases : &volume->own_aliases;
    volume->mtime = image_mtime(image);
    if (refusal || !options->writer) {
        error_set(&volume->host_refusal, "%s", refusal ? refusal : "the image is open for reading only");
    }
    views_open(volume);
    volume->root = file_new(volume, &(struct entry){.is_folder = true});
    volume_set_repairing(volume, false);
    volume_resync(volume);
    *opened = volume;
    return 0;
}

int volume_adopt(struct image *image, const struct volume_options *options, struct volume **volume,
                 struct error *error)
{
    return start(image, NULL, options, volume, error);
}

int volume_open(const char *path, const struct volume_options *options, struct volume **volume,
                struct error *error)
{
    struct image *image = NULL;
    struct error refusal = {""};
    int result = image_open(path, options->writer, &image, &refusal);
    bool refused = result == -EROFS && options->writer;

    if (refused) {
        result = image_open(path, NULL, &image, error);
    } else if (result < 0) {
        error_set(error, "%s", refusal.text);
    }
    return result < 0 ? result : start(image, refused ? refusal.text : NULL, options, volume, error);
}

int volume_probe(const char *path, const struct volume_options *options, struct error *error)
{
    struct image *image = NULL;
    struct fs *fs = NULL;
    int result = image_open(path, NULL, &image, error);

    if (result == 0 && (options->type || !fs_is_evident(image))) {
        result = fs_open(image, options->type, &fs, error);
    }
    fs_close(fs);
    image_close(image);
    return result;
}

void volume_close(struct volume *volume)
{
    if (volume) {
        memory_close(volume);
        fs_close(volume->fs);
        image_close(volume->image);
        guards_forget(volume);
        predecessor_forget(volume);
        legacies_free(volume);
        free(volume->caller);
        logbook_free(volume);
        views_close(volume);
        files_free(&volume->graveyard);
        file_free(volume->root);
        aliases_free(&volume->own_aliases);
        free(volume);
    }
}

int volume_acquire(struct volume *volume, const char *writer)
{
    struct image *image;

    if (!volume->host_refusal.text[0]) {
        return volume_writable(volume);
    }
    int result = image_open(image_name(volume->image), writer, &image, &volume->error);
    if (result < 0) {
        return result;
    }
    bool changed = image_changed(volume->image);
    fs_close(volume->fs);
    volume->fs = NULL;
    image_close(volume->image);
    volume->image = image;
    volume->host_refusal.text[0] = 0;
    volume->mtime = changed ? image_mtime(image) : volume->mtime;
    volume_rebuild(volume);
    if (changed) {
        volume_announce(volume);
    }
    return volume_writable(volume);
}

size_t volume_image_size(const struct volume *volume)
{
    return image_size(volume->image);
}
