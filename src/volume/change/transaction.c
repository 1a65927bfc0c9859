#include "volume/change/transaction.h"

#include "volume/change/guards.h"
#include "volume/change/reload.h"
#include "volume/survey/survey.h"
#include "volume/tree/access.h"
#include "volume/tree/memory.h"
#include "volume/tree/sync.h"
#include "volume/views/views.h"

int change_begin(struct volume *volume)
{
    int result = volume_writable(volume);

    if (result == 0) {
        guards_set(volume);
        memory_begin(volume);
    }
    return result;
}

static int stage_doubtful(struct volume *volume)
{
    int result = disk_stage(volume->fs->disk, &volume->error);

    if (result == 0 && !fs_survives_reopening(volume->fs, volume->options.type)) {
        image_rollback(volume->image);
        return fail(&volume->error, EIO,
                    "the disk is so damaged that after this change its other files would not be found; "
                    "copy them off, or use -o force or --force");
    }
    return result;
}

static int commit(struct volume *volume, bool durable)
{
    int result =
        guards_doubt_disk(volume) ? stage_doubtful(volume) : disk_stage(volume->fs->disk, &volume->error);

    if (result == 0 && image_has_writes(volume->image)) {
        memory_before_commit(volume);
    }
    if (result == 0) {
        result = disk_commit(volume->fs->disk, durable || volume->options.durable, &volume->error);
    }

    if (result == -ESTALE) {
        return volume_follow(volume);
    }
    if (result < 0) {
        struct error why = volume->error;

        volume_rebuild(volume);
        volume->error = why;
    } else {
        image_rest(volume->image);
    }
    return result;
}

static int undo(struct volume *volume, int result)
{
    struct error why = volume->error;

    disk_rollback(volume->fs->disk);
    if (image_changed(volume->image)) {
        return volume_follow(volume);
    }
    if (fs_reopen(volume->fs, NULL) < 0) {
        volume_rebuild(volume);
    }
    volume->error = why;
    return result;
}

int change_end(struct volume *volume, int result, bool durable, const struct file *file,
               const struct file *other)
{
    if (result == 0) {
        result = guards_check(volume, file, other);
    }
    if (result < 0) {
        return undo(volume, result);
    }
    result = volume->in_batch ? 0 : commit(volume, durable);
    if (result == 0) {
        volume->generation++;
        tree_follow_moves(volume);
        views_forget(volume);
    }
    return result;
}

int volume_begin(struct volume *volume)
{
    int result = volume_writable(volume);

    volume->in_batch = result == 0;
    if (volume->in_batch) {
        memory_begin_batch(volume);
    }
    return result;
}

int volume_end(struct volume *volume, bool keep)
{
    struct error why = volume->error;
    bool begun = volume->in_batch;

    volume->in_batch = false;
    if (!begun || !volume->fs) {
        return keep ? volume_writable(volume) : 0;
    }
    int result = keep ? commit(volume, false) : 0;
    if (!keep) {
        volume_rebuild(volume);
        volume->error = why;
    }
    memory_end_batch(volume, keep && result == 0);
    return result;
}

int volume_sync(struct volume *volume)
{
    memory_flush(volume);
    return volume_read_only(volume) ? 0 : image_sync(volume->image, &volume->error);
}

int survey_check(struct volume *volume, unsigned repairs, struct report *report)
{
    int result = repairs ? change_begin(volume) : volume_readable(volume);

    if (result < 0) {
        return result;
    }
    result = survey_findings(volume, repairs, report);
    if (repairs) {
        /* The repair has its own proof that no file has changed. */
        guards_release_files(volume);
        result = change_end(volume, result, false, NULL, NULL);
        if (result == 0) {
            memory_note_upheaval(volume);
        }
        volume_resync(volume);
    }
    return result;
}
