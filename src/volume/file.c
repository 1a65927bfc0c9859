/* One file in memory: its place in a folder, its listed name, and telling the watcher of its changes. */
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

void files_free(struct files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        file_free(files->items[i]);
    }
    free(files->items);
}

void file_free(struct file *file)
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

/* Works out the listed name from the bare one and the type. */
static void file_list_name(struct file *file)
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

struct host_name file_unique_name(const struct file *file, const struct files *others, unsigned number)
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
    char *name = mem_string(bare ? bare : file_unique_name(file, files, FIRST_NUMBER).text);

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

bool file_needs_suffix(struct file *file, const struct span *content)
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

void file_forget_views(struct file *file)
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
    file->suffixed = file_needs_suffix(file, content);
    buf_free(&file->model);
    file_forget_views(file);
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
