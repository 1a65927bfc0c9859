/* Opening a volume, deciding whether it may be written, and following other programs' changes to its image.
 */
#include <stdlib.h>

#include "container/container.h"
#include "volume/internal.h"

static void judge_writing(struct volume *volume, bool despite_hazard)
{
    const struct fs *fs = volume->fs;
    struct error *why = &volume->read_only;

    *why = volume->host_refusal;
    if (why->text[0]) {
        return;
    }
    if (!fs->disk->container->write) {
        error_set(why, "%s images can only be read; `flop convert` makes one that can be written",
                  fs->disk->format);
    } else if (fs->disk->write_protected && !volume->options.force) {
        error_set(why, "the image's write-protect flag is set; -o force or --force overrules it");
    } else if (fs->disk->checksum_wrong && !volume->options.force) {
        error_set(why, "%s, and a write would hide that; -o force or --force writes all the same",
                  fs->disk->flaw);
    } else if (fs->write_hazard && !volume->options.force && !despite_hazard) {
        error_set(why, "%s; %s-o force or --force writes all the same", fs->write_hazard,
                  fs->hazard_mendable ? "try `flop check --repair`, or " : "");
    }
}

void volume_set_repairing(struct volume *volume, bool repairing)
{
    if (volume->fs) {
        judge_writing(volume, repairing && fs_repair_lifts_hazard(volume->fs));
    }
}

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
    volume->root = file_new(volume, &(struct entry){.is_folder = true});
    judge_writing(volume, false);
    tree_sync(volume);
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

void volume_close(struct volume *volume)
{
    if (volume) {
        fs_close(volume->fs);
        image_close(volume->image);
        tree_free(volume);
        aliases_free(&volume->own_aliases);
        free(volume);
    }
}

const char *volume_error(const struct volume *volume)
{
    return volume->error.text;
}

const char *volume_read_only(const struct volume *volume)
{
    return volume->read_only.text[0] ? volume->read_only.text : NULL;
}

const char *volume_trouble(const struct volume *volume)
{
    return volume->fs ? NULL : volume_read_only(volume);
}

int volume_readable(struct volume *volume)
{
    return volume->fs ? 0 : fail(&volume->error, EIO, "%s", volume->read_only.text);
}

int volume_writable(struct volume *volume)
{
    return volume_read_only(volume)
               ? fail(&volume->error, volume->fs ? EROFS : EIO, "%s", volume->read_only.text)
               : 0;
}

struct node *volume_view(struct volume *volume, enum view view)
{
    return &volume->root->nodes[view];
}

struct node *volume_root(struct volume *volume)
{
    return volume_view(volume, volume->options.text_root ? VIEW_TEXT : VIEW_FILES);
}

/* Carries on with the file system that `result` and `why` are about, or without one. */
static int resume(struct volume *volume, int result, const struct error *why)
{
    if (result == 0) {
        judge_writing(volume, false);
    } else {
        error_set(&volume->read_only, "the image has changed and cannot be read: %s", why->text);
    }
    tree_sync(volume);
    return result;
}

int volume_rebuild(struct volume *volume)
{
    const char *known = volume->fs ? volume->fs->type->name : NULL;
    struct error why;

    fs_close(volume->fs);
    volume->fs = NULL;
    int result = fs_open(volume->image, volume->options.type, &volume->fs, &why);
    if (result < 0 && known) {
        /* An edit by sectors may have spoilt the signs that detection goes by. */
        result = fs_open(volume->image, known, &volume->fs, &why);
    }
    return resume(volume, result, &why);
}

void volume_announce(struct volume *volume)
{
    if (volume->options.watcher.reloaded) {
        volume->options.watcher.reloaded(volume->options.watcher.context);
    }
}

int volume_follow(struct volume *volume)
{
    struct error why;
    int stale = fail(&volume->error, ESTALE, "another program has changed the image");

    for (struct handle *handle = volume->handles; handle; handle = handle->next) {
        if (handle->writes && !handle->failure) {
            draft_drop(handle->node, stale);
        }
    }
    fs_close(volume->fs);
    volume->fs = NULL;
    int result = image_reload(volume->image, &why);
    if (result == 0) {
        volume->mtime = image_mtime(volume->image);
        result = fs_open(volume->image, volume->options.type, &volume->fs, &why);
    }
    resume(volume, result, &why);
    volume_announce(volume);
    return fail(&volume->error, ESTALE, "another program has changed the image");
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

bool volume_poll(struct volume *volume)
{
    bool changed = image_poll(volume->image);

    if (changed) {
        volume_follow(volume);
    }
    tree_sweep(volume);
    return changed;
}

int volume_sync(struct volume *volume)
{
    return volume_read_only(volume) ? 0 : image_sync(volume->image, &volume->error);
}

void volume_usage(struct node *folder, struct usage *usage)
{
    struct file *file = folder->file;
    struct fs *fs = file->volume->fs;

    *usage = (struct usage){.unit_size = 1, .unit_name = "byte"};
    if (!fs) {
        return;
    }
    while (file && (!file->entry.is_folder || file->entry.damaged || file->gone)) {
        file = file->parent;
    }
    file = file ? file : folder->file->volume->root;
    fs_space(fs, file->entry.id, &usage->space);
    drafts_deduct(file, NULL, &usage->space);
    usage->unit_size = fs->unit_sectors * fs->disk->geometry.sector_size;
    usage->unit_name = fs->unit_name;
}
