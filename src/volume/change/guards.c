#include "volume/change/guards.h"

#include <stdlib.h>

struct guard {
    const struct file *file;
    uint64_t fingerprint;
};

struct guards {
    struct guard *items;
    size_t count;
    bool doubtful;
    bool outdated; /* a watched file has been changed on purpose, and may be gone */
};

static void guard_folder(struct guards *guards, const struct file *folder)
{
    struct fs *fs = folder->volume->fs;

    for (size_t i = 0; i < folder->live.count; i++) {
        const struct file *file = folder->live.items[i];
        bool shared = file->life == FILE_STORED && fs_is_shared(fs, &file->entry);
        struct guard guard = {file, shared ? fs_fingerprint(fs, &file->entry) : 0};

        guard_folder(guards, file);
        if (guard.fingerprint) {
            guards->items = mem_grow(guards->items, guards->count, sizeof guard);
            guards->items[guards->count++] = guard;
        }
    }
}

/* Whether any entry is broken, or has no sectors and so may be garbage. */
static bool has_doubtful_entry(const struct file *folder)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        const struct file *file = folder->live.items[i];
        bool is_volume = folder->volume->fs->has_volumes && !folder->parent;

        if (file->life != FILE_PENDING &&
            (file->entry.damaged || (file->entry.units == 0 && !is_volume) || has_doubtful_entry(file))) {
            return true;
        }
    }
    return false;
}

void guards_forget(struct volume *volume)
{
    if (volume->guards) {
        free(volume->guards->items);
        free(volume->guards);
        volume->guards = NULL;
    }
}

void guards_set(struct volume *volume)
{
    const struct fs *fs = volume->fs;
    bool shared = false;

    if (volume->guards && !volume->guards->outdated) {
        return;
    }
    guards_forget(volume);
    volume->guards = mem_alloc(1, sizeof *volume->guards);
    fs_count_claims(volume->fs);
    for (uint32_t sector = 0; sector < fs->disk->geometry.sectors; sector++) {
        shared |= fs->claims[sector] > 1;
    }
    if (shared && !volume->options.force) {
        guard_folder(volume->guards, volume->root);
    }
    /* A stated type settles the file system, but not the order of the sectors. Detection weighs more than the
     * listed files: entries that are not listed, counts, which sectors exist. */
    volume->guards->doubtful =
        !volume->options.force &&
        (fs->disk->contested ||
         (!volume->options.type && (has_doubtful_entry(volume->root) || fs_shows_damage(volume->fs))));
}

int guards_check(struct volume *volume, const struct file *file, const struct file *other)
{
    for (size_t i = 0; volume->guards && i < volume->guards->count; i++) {
        const struct guard *guard = &volume->guards->items[i];

        if (guard->file == file || guard->file == other) {
            volume->guards->outdated = true;
        } else if (fs_fingerprint(volume->fs, &guard->file->entry) != guard->fingerprint) {
            return fail(
                &volume->error, EIO,
                "this would alter %s, which is cross-linked; `flop check --repair` gives it its own sectors",
                guard->file->name);
        }
    }
    return 0;
}

static bool is_recognised(const struct fs *fs)
{
    return (fs->backend->is_evident && fs->backend->is_evident(fs->disk)) ||
           fs->backend->probe(fs->disk, NULL) > 0;
}

bool guards_doubt_disk(const struct volume *volume)
{
    /* A disk that is odd but sound may be known only by the very file that is being deleted. */
    return volume->guards && (volume->guards->doubtful || (!volume->options.force && !volume->options.type &&
                                                           !is_recognised(volume->fs)));
}

void guards_release_files(struct volume *volume)
{
    volume->guards->count = 0;
    volume->guards->outdated = true;
}
