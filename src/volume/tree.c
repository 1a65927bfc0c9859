/* Keeping the files of a volume in step with the disk. */
#include <stdlib.h>
#include <string.h>

#include "volume/internal.h"

/* Takes out of `old` the file that an entry stands for, if there is one. */
static struct file *take_match(struct files *old, const struct entry *entry)
{
    for (size_t i = 0; i < old->count; i++) {
        struct file *file = old->items[i];

        if (!file->pending && file->entry.is_folder == entry->is_folder &&
            memcmp(&file->entry.name, &entry->name, sizeof entry->name) == 0 &&
            (!entry->deleted || file->entry.id == entry->id)) {
            files_remove(old, file);
            return file;
        }
    }
    return NULL;
}

static struct file *add_file(struct file *folder, const struct files *others, const struct entry *entry,
                             unsigned number)
{
    struct file *file = file_new(folder->volume, entry);

    file->suffixed = file_needs_suffix(file, NULL);
    file_place(file, folder, file_unique_name(file, others, number).text);
    return file;
}

/* Makes `files` those of the entries. A file that stays keeps its listed name, so that `A~2` never turns into
 * another file. New ones get their own names first, and numbers only after that. */
static void sync_files(struct file *folder, struct files *files, const struct entry *entries, size_t count)
{
    struct volume *volume = folder->volume;
    struct file **found = mem_alloc(count, sizeof(struct file *));
    struct files old = *files;

    *files = (struct files){0};
    for (size_t i = 0; i < count; i++) {
        found[i] = take_match(&old, &entries[i]);
        if (found[i]) {
            found[i]->form_known = false;
            file_update(found[i], &entries[i], NULL);
        }
    }
    for (size_t i = 0; i < old.count; i++) {
        if (old.items[i]->pending && volume->fs && !folder->entry.damaged) {
            files_add(files, old.items[i]);
        } else {
            file_retire(old.items[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!found[i] && !files_find_exact(files, name_show(volume->fs->names, &entries[i].name).text)) {
            found[i] = add_file(folder, files, &entries[i], FIRST_NUMBER);
        }
    }
    const struct entry *last = NULL;
    for (unsigned i = 0, number = FIRST_NUMBER; i < count; i++) {
        if (!found[i]) {
            /* Catalog art repeats one name hundreds of times; counting on keeps that quick. */
            number = last && memcmp(&last->name, &entries[i].name, sizeof last->name) == 0 ? number + 1
                                                                                           : FIRST_NUMBER;
            last = &entries[i];
            add_file(folder, files, last, number);
        }
    }
    free(old.items);
    free(found);
}

/* Takes the folder's entries from the list, which fs_list_all() has put in this same order. */
static void sync_folder(struct file *folder, const struct entries *all, size_t *next)
{
    size_t start = *next;

    while (*next < all->count && all->items[*next].folder == folder->entry.id && !folder->entry.damaged) {
        ++*next;
    }
    sync_files(folder, &folder->live, *next > start ? &all->items[start] : NULL, *next - start);
    for (size_t i = 0; i < folder->live.count; i++) {
        if (folder->live.items[i]->entry.is_folder) {
            sync_folder(folder->live.items[i], all, next);
        }
    }
}

void tree_sync(struct volume *volume)
{
    struct entries all = {0};
    size_t next = 0;

    if (volume->fs) {
        fs_list_all(volume->fs, &all);
    }
    sync_folder(volume->root, &all, &next);
    free(all.items);
    volume->guards_set = false;
    tree_forget_derived(volume);
    file_changed(volume->root);
}

static void list_deleted(struct file *folder)
{
    struct entries deleted = {0};

    if (folder->volume->fs && !folder->entry.damaged) {
        fs_list_deleted(folder->volume->fs, folder->entry.id, &deleted);
    }
    sync_files(folder, &folder->deleted, deleted.items, deleted.count);
    free(deleted.items);
    for (size_t i = 0; i < folder->live.count; i++) {
        if (folder->live.items[i]->entry.is_folder) {
            list_deleted(folder->live.items[i]);
        }
    }
}

void tree_list_deleted(struct volume *volume)
{
    if (!volume->deleted_listed) {
        volume->deleted_listed = true;
        list_deleted(volume->root);
    }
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

void tree_forget_derived(struct volume *volume)
{
    const struct files *top = &volume->root->live;

    if (volume->deleted_listed) {
        volume->deleted_listed = false;
        forget_deleted(volume->root);
    }
    for (size_t i = 0; i < volume->disk_files.count; i++) {
        file_forget_views(volume->disk_files.items[i]);
    }
    for (size_t i = 0; i < top->count; i++) {
        if (top->items[i]->entry.structural) {
            file_forget_views(top->items[i]);
        }
    }
}

static bool is_used(const struct file *file)
{
    bool used = false;

    for (int view = 0; view < VIEW_COUNT; view++) {
        used |= file->nodes[view].owner || file->nodes[view].handles > 0;
    }
    return used;
}

void tree_sweep(struct volume *volume)
{
    struct files *graveyard = &volume->graveyard;
    size_t kept = 0;

    for (size_t i = 0; i < graveyard->count; i++) {
        if (is_used(graveyard->items[i])) {
            graveyard->items[kept++] = graveyard->items[i];
        } else {
            file_free(graveyard->items[i]);
        }
    }
    graveyard->count = kept;
}

void tree_free(struct volume *volume)
{
    files_free(&volume->disk_files);
    files_free(&volume->graveyard);
    free(volume->guarded.items);
    file_free(volume->root);
}
