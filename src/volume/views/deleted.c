/* `.deleted/`: the deleted files, in the folders that they were in. They are listed when first asked for. A
 * deleted folder is empty here, and shows the deleted files that it holds once it is back. */
#include <stdlib.h>
#include <string.h>

#include "volume/tree/sync.h"
#include "volume/views/view.h"

static bool hides_folder(const struct file *file, const char *bare)
{
    const struct file *live = files_find(&file->parent->live, bare, true);

    return live && live->entry.is_folder;
}

/* Live folders are listed here too, and keep their names. */
static void step_aside(struct file *file)
{
    for (unsigned number = FIRST_NUMBER; hides_folder(file, file->bare); number++) {
        struct host_name name = file_unique_name(file, &file->parent->deleted, number);

        file_set_name(file, name.text, strcmp(file->name, file->bare) != 0);
    }
}

static void list_deleted(struct file *folder)
{
    struct entries deleted = {0};

    if (folder->volume->fs && !folder->entry.damaged) {
        fs_list_deleted(folder->volume->fs, folder->entry.id, &deleted);
    }
    folder_sync(folder, &folder->deleted, deleted.items, deleted.count);
    free(deleted.items);
    for (size_t i = 0; i < folder->deleted.count; i++) {
        step_aside(folder->deleted.items[i]);
    }
    for (size_t i = 0; i < folder->live.count; i++) {
        if (folder->live.items[i]->entry.is_folder) {
            list_deleted(folder->live.items[i]);
        }
    }
}

static const struct files *extras(struct file *folder)
{
    struct volume *volume = folder->volume;

    if (!volume->views[VIEW_DELETED].listed) {
        volume->views[VIEW_DELETED].listed = true;
        list_deleted(volume->root);
    }
    return &folder->deleted;
}

static void forget_deleted(struct file *folder)
{
    node_changed(&folder->nodes[VIEW_DELETED]);
    for (size_t i = 0; i < folder->deleted.count; i++) {
        file_changed(folder->deleted.items[i]);
    }
    for (size_t i = 0; i < folder->live.count; i++) {
        forget_deleted(folder->live.items[i]);
    }
}

static void forget(struct volume *volume)
{
    if (volume->views[VIEW_DELETED].listed) {
        volume->views[VIEW_DELETED].listed = false;
        forget_deleted(volume->root);
    }
}

static bool has_deleted(const struct file *folder, bool everything)
{
    for (size_t i = 0; i < folder->deleted.count; i++) {
        if (everything || !folder->deleted.items[i]->entry.damaged) {
            return true;
        }
    }
    for (size_t i = 0; i < folder->live.count; i++) {
        if (has_deleted(folder->live.items[i], everything)) {
            return true;
        }
    }
    return false;
}

static bool shows(struct node *node, bool everything)
{
    const struct file *file = node->file;

    return file->entry.deleted ? everything || !file->entry.damaged : has_deleted(file, everything);
}

const struct view_type deleted_view = {
    .name = ".deleted", .subject = DELETED_FILES, .extras = extras, .forget = forget, .shows = shows};
