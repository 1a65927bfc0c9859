#include "volume/tree/sync.h"

#include <stdlib.h>
#include <string.h>

#include "volume/tree/content.h"
#include "volume/tree/memo.h"

void file_update(struct file *file, const struct entry *entry, const struct span *content)
{
    struct file *folder = file->parent;

    file_unplace(file);
    file->entry = *entry;
    file->attrs = file_is_dirty(file) ? file->attrs : entry->attrs;
    file->life = file->life == FILE_GONE ? FILE_GONE : FILE_STORED;
    file->suffixed = file_needs_suffix(file, content);
    memo_follow(file, content);
    file_forget_views(file);
    if (folder) {
        file_place(file, folder, file->bare);
    }
}

/* Takes out of `old` the file that an entry stands for, if there is one. */
static struct file *take_match(struct files *old, const struct entry *entry)
{
    const struct files *like = files_like(old, &entry->name);

    for (size_t i = 0; i < like->count; i++) {
        struct file *file = like->items[i];

        if (file->life != FILE_PENDING && file->entry.is_folder == entry->is_folder &&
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

/* An empty file stays out of the tree if its resource fork, which comes next, was there without it: forks.h.
 */
static bool stays_vacant(const struct entry *entry, struct file *const *found, size_t left)
{
    return entry->forked && !name_is_fork(&entry->name) && entry->size == 0 && !entry->damaged &&
           !entry->deleted && left > 1 && !found[0] && found[1];
}

void folder_sync(struct file *folder, struct files *files, const struct entry *entries, size_t count)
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
    for (size_t i = 0; i < count; i++) {
        found[i] = stays_vacant(&entries[i], &found[i], count - i) ? found[i + 1] : found[i];
    }
    for (size_t i = 0; i < old.count; i++) {
        if (old.items[i]->life == FILE_PENDING && volume->fs && !folder->entry.damaged) {
            files_add(files, old.items[i]);
        } else {
            file_retire(old.items[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!found[i] && !files_find(files, name_show(volume->fs->names, &entries[i].name).text, false)) {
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
    files_release(&old);
    free(found);
}

/* Takes the folder's entries from the list, which fs_list_all() has put in this same order. */
static void sync_folder(struct file *folder, const struct entries *all, size_t *next)
{
    size_t start = *next;

    while (*next < all->count && all->items[*next].folder == folder->entry.id && !folder->entry.damaged) {
        ++*next;
    }
    folder_sync(folder, &folder->live, *next > start ? &all->items[start] : NULL, *next - start);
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
    file_changed(volume->root);
}

/* The one stored file of the entry's name in a folder; NULL if there are none, or several. */
static struct file *only_namesake(const struct file *folder, const struct entry *entry)
{
    const struct files *like = files_like(&folder->live, &entry->name);
    struct file *found = NULL;

    for (size_t i = 0; i < like->count; i++) {
        struct file *file = like->items[i];

        if (file->life == FILE_STORED && memcmp(&file->entry.name, &entry->name, sizeof entry->name) == 0) {
            if (found) {
                return NULL;
            }
            found = file;
        }
    }
    return found;
}

static bool has_stayed(const struct file *file, const struct entry *entry)
{
    return file->life == FILE_STORED && !file->entry.is_folder && file->entry.id == entry->id &&
           file->entry.position == entry->position &&
           memcmp(&file->entry.name, &entry->name, sizeof entry->name) == 0;
}

static void follow_moves(struct file *folder)
{
    struct fs *fs = folder->volume->fs;
    struct entries listed = {0};

    fs->backend->list(fs, folder->entry.id, false, &listed);
    for (const struct entry *entry = listed.items; entry && entry < listed.items + listed.count; entry++) {
        size_t index = (size_t)(entry - listed.items);
        struct file *file = index < folder->live.count ? folder->live.items[index] : NULL;

        if (file && has_stayed(file, entry)) {
            continue;
        }
        file = only_namesake(folder, entry);

        if (file && (file->entry.id != entry->id || file->entry.position != entry->position)) {
            files_remove(&folder->live, file);
            file->entry.id = entry->id;
            file->entry.position = entry->position;
            files_add(&folder->live, file);
            file_changed(folder);
        }
        if (file && file->entry.is_folder && !file->entry.damaged) {
            follow_moves(file);
        }
    }
    free(listed.items);
}

void tree_follow_moves(struct volume *volume)
{
    if (volume->fs->entries_moved) {
        volume->fs->entries_moved = false;
        follow_moves(volume->root);
    }
}

static bool is_used(const struct file *file)
{
    bool used = file->remains != NULL;

    EACH_NODE (node, file) {
        used |= node->owner || node->handles > 0;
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
