#include "volume/change/folders.h"

#include "volume/change/intent.h"
#include "volume/change/legacy.h"
#include "volume/change/load.h"
#include "volume/change/room.h"
#include "volume/change/transaction.h"
#include "volume/nodes/lookup.h"
#include "volume/nodes/status.h"
#include "volume/tree/access.h"
#include "volume/tree/find.h"
#include "volume/tree/forks.h"
#include "volume/tree/memory.h"
#include "volume/views/view.h"

int node_make_folder(struct node *folder, const char *name, struct node **node)
{
    struct volume *volume = folder->file->volume;
    struct entry entry = {.folder = folder->file->entry.id, .is_folder = true};
    struct typed_name typed;
    struct usage usage;
    int result = folder_prepare(folder, name, &typed);

    if (result < 0) {
        return result;
    }
    if (!volume->fs->has_folders) {
        return fail(&volume->error, EPERM, "%s has no folders", volume->fs->type->title);
    }
    if (folder_find(folder->file, &folder->file->live, typed.bare)) {
        return fail(&volume->error, EEXIST, "a file or folder has this name");
    }
    if (volume->fs->has_volumes) {
        return fail(&volume->error, EPERM, "%s has no folders within its volumes", volume->fs->type->title);
    }
    if (file_depth(folder->file) >= FOLDER_MAX_DEPTH) {
        return refuse_too_deep(&volume->error);
    }
    volume_usage(folder, &usage);
    if (usage.space.free_slots == 0) {
        return refuse_full_directory(&volume->error);
    }
    result = folder_choose_name(folder->file, typed.bare, &entry.name);
    if (result == 0 && fork_kin(folder->file, &entry.name) && !name_is_fork(&entry.name)) {
        return refuse_folder_for_fork(&volume->error);
    }
    result = result < 0 ? result : change_begin(volume);
    if (result == 0) {
        result = change_end(volume, fs_make_folder(volume->fs, &entry, &volume->error), false, NULL, NULL);
    }
    if (result == 0) {
        struct file *file = file_new(volume, &entry);

        file_place(file, folder->file, NULL);
        file_remember_name(file, &typed);
        memory_rest(volume);
        if (node) {
            *node = &file->nodes[node_view(folder)];
        }
    }
    return result;
}

int file_removable(struct file *file)
{
    struct error *error = &file->volume->error;

    if (file->life == FILE_GONE) {
        return fail(error, ESTALE, "the file is gone");
    }
    if (!file->parent || file->entry.deleted) {
        return fail(error, EPERM, "this is flopfs's own view of the disk, and no file on it");
    }
    if (file->entry.is_folder && file->volume->fs && file->volume->fs->has_volumes) {
        return fail(error, EPERM,
                    "the folder is one of the disk's volumes, and cannot be renamed or removed");
    }
    if (file->entry.structural) {
        return refuse_structural(error, EPERM);
    }
    /* rsync and sed lock their temporary file before they rename it, and delete it if they cannot. */
    if (file->attrs.locked && !file_intent(file)->temporary) {
        return fail(error, EPERM, "the file is locked; `chmod +w` or `flop unlock` unlocks it");
    }
    return 0;
}

int file_deletable(struct file *file)
{
    int result = file_removable(file);

    if (result == 0 && file->live.count > 0) {
        return fail(&file->volume->error, ENOTEMPTY, "the folder is not empty");
    }
    if (result == 0 && file->entry.is_folder && file->entry.damaged) {
        return fail(&file->volume->error, EIO,
                    "the folder is damaged, and may hold files; `flop check` says more");
    }
    EACH_NODE (node, file) {
        if (result == 0 && node->handles > 0 && node_load(node) == -ESTALE) {
            return -ESTALE;
        }
    }
    return result;
}

/* When `rm *` gets to a resource fork, it has just emptied the file. That is taken back and the two are
 * deleted as one, so that both can be undeleted. */
static int remove_one(struct file *file)
{
    struct volume *volume = file->volume;
    struct entry vacancy;
    const struct legacy *emptied =
        fork_vacancy(file, &vacancy) ? legacy_of_last_change(volume, vacancy.id) : NULL;

    if (!emptied) {
        return fork_remove_one(file);
    }
    disk_put_back(volume->fs->disk, buf_span(&emptied->sectors));
    int result = fs_reopen(volume->fs, &volume->error);
    return result < 0 ? result : fs_remove(volume->fs, &emptied->entry, &volume->error);
}

/* Leaves a legacy, unless `name` is NULL. */
static int remove_stored(struct node *node, const char *name, bool with_fork)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    int result = change_begin(volume);

    if (result < 0) {
        return result;
    }
    struct legacy *legacy = name ? legacy_new(node, name) : NULL;
    result = with_fork ? fs_remove(volume->fs, &file->entry, &volume->error) : remove_one(file);
    if (legacy) {
        disk_save_originals(volume->fs->disk, &legacy->sectors);
    }
    result =
        change_end(volume, result, false, file, with_fork ? fork_kin(file->parent, &file->entry.name) : NULL);
    if (result == 0 && legacy) {
        legacy_leave(legacy);
    } else {
        legacy_free(legacy);
    }
    return result;
}

static int remove_node(struct node *node, const char *name, bool with_fork)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    int result = volume_writable(volume);

    if (result == 0 && view_of(node)->read_only) {
        return refuse_read_only_view(&volume->error);
    }
    if (result == 0 && view_of(node)->subject == DELETED_FILES) {
        return fail(&volume->error, EPERM, "the file is deleted already");
    }
    result = result < 0 ? result : file_deletable(file);
    if (result == 0 && file->life != FILE_PENDING) {
        result = remove_stored(node, name, with_fork);
    }
    if (result == 0) {
        memory_note_leaving(file);
        fork_follow(file->parent, &file->entry);
        file_retire(file);
        memory_rest(volume);
    }
    return result;
}

int node_unlink(struct node *node, const char *name)
{
    return remove_node(node, name, false);
}

int node_remove(struct node *node)
{
    return remove_node(node, NULL, false);
}

int node_remove_with_fork(struct node *node)
{
    return remove_node(node, NULL, true);
}

bool folder_awaits(struct node *folder, const char *name)
{
    return legacy_find(folder, name) != NULL;
}
