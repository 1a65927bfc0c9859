#include "volume/change/restore.h"

#include <stdlib.h>
#include <string.h>

#include "volume/change/guards.h"
#include "volume/change/intent.h"
#include "volume/change/transaction.h"
#include "volume/tree/find.h"
#include "volume/tree/forks.h"
#include "volume/tree/memo.h"
#include "volume/tree/memory.h"
#include "volume/tree/sync.h"

static int put_sectors_back(struct volume *volume, const struct legacy *legacy)
{
    disk_put_back(volume->fs->disk, buf_span(&legacy->sectors));
    return fs_reopen(volume->fs, &volume->error);
}

/* Finds the file's deleted entry, if no change since has used that or its sectors. */
static bool find_intact(struct fs *fs, const struct legacy *legacy, struct entry *entry)
{
    struct entries deleted = {0};
    struct buf content = {0};
    bool found = false;

    fs_list_deleted(fs, entry->folder, &deleted);
    for (size_t i = 0; i < deleted.count; i++) {
        const struct entry *each = &deleted.items[i];

        if (each->id == legacy->entry.id && !each->damaged && each->units == legacy->entry.units &&
            fs->backend->read(fs, each, CONTENT, &content, NULL) == 0 &&
            span_equal(buf_span(&content), buf_span(&legacy->content))) {
            *entry = *each;
            found = true;
        }
    }
    buf_free(&content);
    free(deleted.items);
    return found;
}

/* `entry` is the one to store it in, or has no id. */
static int store_again(struct volume *volume, const struct legacy *legacy, struct entry *entry)
{
    struct fs *fs = volume->fs;
    const struct entry *old = &legacy->entry;
    bool raw = legacy->raw.size > 0;

    if (!legacy->readable) {
        return fail(&volume->error, EIO, "it was damaged");
    }
    if (entry->id != ROOT_ID || old->forked || !find_intact(fs, legacy, entry)) {
        entry->attrs = old->attrs;
        return fs_store(fs, entry, raw ? RAW : CONTENT, buf_span(raw ? &legacy->raw : &legacy->content),
                        &volume->error);
    }
    int result = fs_undelete(fs, entry, &old->name, &volume->error);
    return result < 0 || memcmp(&entry->attrs, &old->attrs, sizeof old->attrs) == 0
               ? result
               : fs_set_attrs(fs, entry, &old->attrs, &volume->error);
}

/* Edits the disk. `stand_in` is the heir if that is on it, or NULL. */
static int bring_back(const struct legacy *legacy, struct file *folder, struct file *stand_in,
                      struct entry *entry)
{
    struct volume *volume = legacy->file->volume;

    if (legacy->generation == volume->generation && legacy->sectors.size > 0) {
        return put_sectors_back(volume, legacy);
    }
    if (stand_in && stand_in->entry.forked) {
        *entry = stand_in->entry;
        return store_again(volume, legacy, entry);
    }
    *entry = (struct entry){.folder = entry->folder, .name = entry->name};
    folder_vacancy(folder, &legacy->entry.name, entry);
    int result = stand_in ? fs_remove(volume->fs, &stand_in->entry, &volume->error) : 0;
    return result < 0 ? result : store_again(volume, legacy, entry);
}

/* Gives the file the time and the typed name that it had. */
static void recall(struct file *file, const struct file *old)
{
    struct typed_name typed;

    if (old->memo.source != TIME_UNKNOWN) {
        memo_set(file, old->memo.source, old->memo.time);
    }
    if (name_split(old->memo.given ? old->memo.given : file->bare, file->volume->fs->backend->typing,
                   &typed) == 0) {
        file_remember_name(file, &typed);
    }
}

static int restore(const struct legacy *legacy, struct file *folder, struct file *stand_in)
{
    struct volume *volume = folder->volume;
    struct entry entry = legacy->entry;
    int result = change_begin(volume);

    entry.folder = folder->entry.id;
    if (result == 0) {
        result = change_end(volume, bring_back(legacy, folder, stand_in, &entry), false, stand_in, NULL);
    }
    if (result < 0) {
        return result;
    }
    if (stand_in) {
        file_retire(stand_in);
    }
    struct file *file = file_new(volume, &entry);
    file_update(file, &entry, NULL);
    file_place(file, folder, NULL);
    fork_follow(folder, &entry);
    recall(file, legacy->file);
    file_intent(file)->restored_for =
        (struct caller){legacy->caller.thread, volume_caller(volume).milliseconds, NULL};
    guards_forget(volume);
    memory_rest(volume);
    return 0;
}

void legacy_restore(struct legacy *legacy, struct file *heir)
{
    struct volume *volume = legacy->file->volume;
    struct file *folder = volume->fs ? file_by_serial(volume->root, legacy->folder) : NULL;
    struct file *rival = folder ? folder_find(folder, &folder->live, legacy->typed) : NULL;
    struct error why = volume->error;

    if (folder && (!rival || (rival == heir && heir->life == FILE_STORED)) &&
        restore(legacy, folder, rival) < 0) {
        struct error cause = volume->error;

        error_set(&volume->error, "%s; and the file that it replaces is lost: %s", why.text, cause.text);
    } else {
        volume->error = why;
    }
    legacy_free(legacy);
}
