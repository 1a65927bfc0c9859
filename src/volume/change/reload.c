#include "volume/change/reload.h"

#include "volume/change/draft.h"
#include "volume/change/guards.h"
#include "volume/tree/access.h"
#include "volume/tree/memory.h"
#include "volume/tree/sync.h"
#include "volume/views/views.h"

void volume_resync(struct volume *volume)
{
    volume->generation++;
    guards_forget(volume);
    memory_across(volume, tree_sync);
    views_forget(volume);
}

/* Carries on with the file system that `result` and `why` are about, or without one. */
static int resume(struct volume *volume, int result, const struct error *why)
{
    if (result == 0) {
        volume_set_repairing(volume, false);
    } else {
        error_set(&volume->read_only, "the image has changed and cannot be read: %s", why->text);
    }
    volume_resync(volume);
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

void volume_flush(struct volume *volume)
{
    memory_flush(volume);
}

enum company volume_company(const struct volume *volume)
{
    return image_company(volume->image);
}

void volume_vouch(struct volume *volume)
{
    image_vouch(volume->image);
}

bool volume_poll(struct volume *volume)
{
    bool changed = image_poll(volume->image);

    if (changed) {
        volume_follow(volume);
    } else if (memory_poll(volume)) {
        volume_resync(volume);
        volume_announce(volume);
    }
    tree_sweep(volume);
    return changed;
}
