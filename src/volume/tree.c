/* The files of a volume in memory, and keeping them in step with the disk. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "volume/internal.h"

void files_add(struct files *files, struct file *file)
{
    size_t at = files->count;

    files->items = mem_grow(files->items, files->count++, sizeof(struct file *));
    for (; at > 0 && files->items[at - 1]->entry.position > file->entry.position; at--) {
        files->items[at] = files->items[at - 1];
    }
    files->items[at] = file;
}

void files_remove(struct files *files, const struct file *file)
{
    for (size_t i = files->count; i-- > 0;) {
        if (files->items[i] == file) {
            memmove(&files->items[i], &files->items[i + 1], (--files->count - i) * sizeof(struct file *));
            return;
        }
    }
}

struct file *file_new(struct volume *volume, const struct entry *entry)
{
    struct file *file = mem_alloc(1, sizeof *file);

    file->volume = volume;
    file->entry = *entry;
    file->attrs = entry->attrs;
    file->serial = volume->next_serial++;
    for (int view = 0; view < VIEW_COUNT; view++) {
        file->nodes[view].file = file;
        file->nodes[view].view = (enum view)view;
    }
    return file;
}

static void file_free(struct file *file);

static void files_free(struct files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        file_free(files->items[i]);
    }
    free(files->items);
}

static void file_free(struct file *file)
{
    for (int view = 0; view < VIEW_COUNT; view++) {
        node_unload(&file->nodes[view]);
    }
    files_free(&file->live);
    files_free(&file->deleted);
    buf_free(&file->model);
    free(file->bare);
    free(file->name);
    free(file);
}

void node_changed(struct node *node)
{
    const struct volume_watcher *watcher = &node->file->volume->options.watcher;

    if (node->owner && watcher->changed) {
        watcher->changed(watcher->context, node);
    }
}

void file_changed(struct file *file)
{
    for (int view = 0; view < VIEW_COUNT; view++) {
        node_changed(&file->nodes[view]);
    }
}

bool file_is_dirty(const struct file *file)
{
    return file->nodes[VIEW_FILES].dirty || file->nodes[VIEW_TEXT].dirty || file->nodes[VIEW_RAW].dirty;
}

static struct files *siblings(const struct file *file, struct file *folder)
{
    return file->entry.deleted ? &folder->deleted : &folder->live;
}

void file_list_name(struct file *file)
{
    const struct volume *volume = file->volume;
    const struct typing *typing = volume->fs->backend->typing;
    enum naming naming = volume->options.naming;
    char suffix[SUFFIX_SIZE] = "";
    struct buf name = {0};

    if (typing && !file->entry.is_folder &&
        (naming == NAMING_NAPS ||
         (naming == NAMING_AUTO && (file->suffixed || (file->pending && file->pinned))))) {
        typing->suffix(&file->attrs, suffix);
    }
    buf_add_text(&name, file->bare);
    buf_add_text(&name, suffix);
    free(file->name);
    file->name = mem_string(buf_text(&name));
    buf_free(&name);
}

/* The entry's own name or, if a file has that, the name with the first free number from `number` on. */
static struct host_name unique_name(const struct file *file, const struct files *others, unsigned number)
{
    struct host_name shown = name_show(file->volume->fs->names, &file->entry.name);
    size_t length = strlen(shown.text);

    while (files_find_exact(others, shown.text)) {
        snprintf(shown.text + length, sizeof shown.text - length, "~%u", number++);
    }
    return shown;
}

void file_place(struct file *file, struct file *folder, const char *bare)
{
    struct files *files = siblings(file, folder);
    char *name = mem_string(bare ? bare : unique_name(file, files, 2).text);

    free(file->bare);
    file->bare = name;
    file->name_hash = name_hash(name);
    file->parent = folder;
    file_list_name(file);
    files_add(files, file);
    file_changed(folder);
}

void file_unplace(struct file *file)
{
    if (file->parent) {
        files_remove(siblings(file, file->parent), file);
        file_changed(file->parent);
        file->parent = NULL;
    }
}

static bool needs_suffix(struct file *file, const struct span *content)
{
    const struct typing *typing = file->volume->fs->backend->typing;
    struct attrs implied = {0};
    char suffixes[2][SUFFIX_SIZE];
    struct buf read = {0};

    if (!typing || file->entry.is_folder) {
        return false;
    }
    if (!content) {
        file->volume->fs->backend->read(file->volume->fs, &file->entry, CONTENT, &read, NULL);
    }
    int result = typing->infer(content ? *content : buf_span(&read), &implied);
    buf_free(&read);
    typing->suffix(&implied, suffixes[0]);
    typing->suffix(&file->entry.attrs, suffixes[1]);
    return result < 0 || strcmp(suffixes[0], suffixes[1]) != 0;
}

static void forget_views(struct file *file)
{
    for (int view = 0; view < VIEW_COUNT; view++) {
        if (!file->nodes[view].dirty) {
            node_unload(&file->nodes[view]);
        }
        file->nodes[view].sized = false;
    }
    file_changed(file);
}

void file_update(struct file *file, const struct entry *entry, const struct span *content)
{
    struct file *folder = file->parent;

    file_unplace(file);
    file->entry = *entry;
    file->attrs = file_is_dirty(file) ? file->attrs : entry->attrs;
    file->pending = false;
    file->suffixed = needs_suffix(file, content);
    buf_free(&file->model);
    forget_views(file);
    if (folder) {
        file_place(file, folder, file->bare);
    }
}

static void retire_all(struct files *files)
{
    while (files->count > 0) {
        file_retire(files->items[files->count - 1]);
    }
}

void file_retire(struct file *file)
{
    struct volume *volume = file->volume;

    retire_all(&file->live);
    retire_all(&file->deleted);
    if (file->parent && !file->entry.deleted) {
        aliases_drop(volume->aliases, file->parent->entry.id, file->bare);
    }
    if (volume->predecessor.backup == file || volume->predecessor.folder == file) {
        volume->predecessor = (struct predecessor){0};
    }
    file_unplace(file);
    files_remove(&volume->guarded, file);
    file->gone = true;
    file->entry.position = 0;
    files_add(&volume->graveyard, file);
    file_changed(file);
}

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
    for (unsigned numbered = 0, number = 2; numbered <= 1; numbered++) {
        for (size_t i = 0, last = 0; i < count; i++) {
            if (found[i] ||
                (!numbered && files_find_exact(files, name_show(volume->fs->names, &entries[i].name).text))) {
                continue;
            }
            /* Catalog art repeats one name hundreds of times; counting on keeps that quick. */
            number =
                numbered && memcmp(&entries[last].name, &entries[i].name, sizeof entries->name) == 0 && last
                    ? number + 1
                    : 2;
            last = numbered ? i : 0;
            found[i] = file_new(volume, &entries[i]);
            found[i]->suffixed = needs_suffix(found[i], NULL);
            file_place(found[i], folder, unique_name(found[i], files, number).text);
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
        forget_views(volume->disk_files.items[i]);
    }
    for (size_t i = 0; i < top->count; i++) {
        if (top->items[i]->entry.structural) {
            forget_views(top->items[i]);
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
