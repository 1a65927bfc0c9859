/* Every change is committed whole or dropped whole. */
#include "volume/internal.h"

static void guard_folder(struct volume *volume, const struct file *folder)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        struct file *file = folder->live.items[i];

        guard_folder(volume, file);
        file->guard = !file->pending && fs_is_shared(volume->fs, &file->entry)
                          ? fs_fingerprint(volume->fs, &file->entry)
                          : 0;
        if (file->guard) {
            files_add(&volume->guarded, file);
        }
    }
}

/* Whether any entry is broken, or has no sectors and so may be garbage. */
static bool has_doubtful_entry(const struct file *folder)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        const struct file *file = folder->live.items[i];

        if (!file->pending && (file->entry.damaged || file->entry.units == 0 || has_doubtful_entry(file))) {
            return true;
        }
    }
    return false;
}

/* Detection weighs more than the listed files: entries that are not listed, counts, which sectors exist. */
static bool shows_damage(struct fs *fs)
{
    struct report report = {0};
    bool damaged = false;

    for (uint32_t sector = 0; sector < fs->disk->geometry.sectors && !damaged; sector++) {
        enum sector_state state = disk_inspect(fs->disk, sector).state;

        damaged = state == SECTOR_BAD_CRC || state == SECTOR_MISSING;
    }
    damaged = damaged || fs_check(fs, 0, &report, NULL) < 0 || report_count(&report, VERDICT_FAULT) > 0;
    report_free(&report);
    return damaged;
}

/* On a damaged disk a readable file can lie over the bitmap or the directory, where any change might alter
 * it. Such files are watched, so that a change which does is refused. */
static void set_guards(struct volume *volume)
{
    const struct fs *fs = volume->fs;
    bool shared = false;

    fs_count_claims(volume->fs);
    for (uint32_t sector = 0; sector < fs->disk->geometry.sectors; sector++) {
        shared |= fs->claims[sector] > 1;
    }
    volume->guarded.count = 0;
    if (shared && !volume->options.force) {
        guard_folder(volume, volume->root);
    }
    volume->doubtful = !volume->options.force && !volume->options.type &&
                       (fs->disk->flaw[0] || has_doubtful_entry(volume->root) || shows_damage(volume->fs));
    volume->guards_set = true;
}

static int check_guards(struct volume *volume, const struct file *file, const struct file *other)
{
    for (size_t i = 0; i < volume->guarded.count; i++) {
        const struct file *guarded = volume->guarded.items[i];

        if (guarded == file || guarded == other) {
            volume->guards_set = false;
        } else if (fs_fingerprint(volume->fs, &guarded->entry) != guarded->guard) {
            return fail(
                &volume->error, EIO,
                "this would alter %s, which is cross-linked; `flop check --repair` gives it its own sectors",
                guarded->name);
        }
    }
    return 0;
}

int change_begin(struct volume *volume)
{
    int result = volume_writable(volume);

    if (result == 0 && !volume->guards_set) {
        set_guards(volume);
    }
    return result;
}

static int stage_doubtful(struct volume *volume)
{
    int result = disk_stage(volume->fs->disk, &volume->error);

    if (result == 0 && !fs_survives_reopening(volume->fs)) {
        image_rollback(volume->image);
        return fail(&volume->error, EIO,
                    "the disk is so damaged that after this change its other files would not be found; "
                    "copy them off, or use -o force or --force");
    }
    return result;
}

/* A disk that is odd but sound may be known only by the very file that is being deleted. A sector editor
 * has lifted the guards, and may do that. */
static bool loses_evidence(const struct volume *volume)
{
    const struct fs *fs = volume->fs;

    return volume->guards_set && !volume->options.force && !volume->options.type &&
           fs->backend->probe(fs->disk, NULL) == 0;
}

static int commit(struct volume *volume, bool durable)
{
    int result = volume->doubtful || loses_evidence(volume) ? stage_doubtful(volume) : 0;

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
        result = check_guards(volume, file, other);
    }
    if (result < 0) {
        return undo(volume, result);
    }
    result = volume->in_batch ? 0 : commit(volume, durable);
    if (result == 0) {
        tree_forget_derived(volume);
    }
    return result;
}

int volume_begin(struct volume *volume)
{
    int result = volume_writable(volume);

    volume->in_batch = result == 0;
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
    if (keep) {
        return commit(volume, false);
    }
    volume_rebuild(volume);
    volume->error = why;
    return 0;
}
