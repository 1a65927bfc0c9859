#include "volume/tree/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    FEWEST_FOR_BUCKETS = 64,
    BUCKETS = 509,
};

static void insert(struct files *files, struct file *file)
{
    size_t at = files->count;

    files->items = mem_grow(files->items, files->count++, sizeof(struct file *));
    for (; at > 0 && files->items[at - 1]->entry.position > file->entry.position; at--) {
        files->items[at] = files->items[at - 1];
    }
    files->items[at] = file;
}

size_t files_from(const struct files *files, uint64_t position)
{
    size_t low = 0;

    for (size_t high = files->count; low < high;) {
        size_t middle = low + (high - low) / 2;

        if (files->items[middle]->entry.position < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static void take_out(struct files *files, const struct file *file)
{
    for (size_t i = files->count; i-- > 0;) {
        if (files->items[i] == file) {
            memmove(&files->items[i], &files->items[i + 1], (--files->count - i) * sizeof(struct file *));
            return;
        }
    }
}

static uint32_t hash_ignoring_case(const uint8_t *bytes, size_t size)
{
    uint32_t hash = 0;

    for (size_t i = 0; i < size; i++) {
        hash = hash * 31 + (bytes[i] | ('a' ^ 'A'));
    }
    return hash;
}

static uint32_t name_hash(const char *name)
{
    return hash_ignoring_case((const uint8_t *)name, strlen(name));
}

static struct files *stored_bucket(const struct files *files, const struct stored_name *name)
{
    struct stored_name own = *name;

    name_set_fork(&own, false);
    return &files->buckets[hash_ignoring_case(own.bytes, sizeof own.bytes) % BUCKETS];
}

/* A file is in the bucket of its listed name, and in that of its stored one. */
static void sort_in(struct files *files, struct file *file)
{
    struct files *listed = &files->buckets[file->name_hash % BUCKETS];
    struct files *stored = stored_bucket(files, &file->entry.name);

    insert(listed, file);
    if (stored != listed) {
        insert(stored, file);
    }
}

/* Only for live files, whose names do not change while they are in the list. */
static void make_buckets(struct files *files)
{
    files->buckets = mem_alloc(BUCKETS, sizeof *files->buckets);
    for (size_t i = 0; i < files->count; i++) {
        sort_in(files, files->items[i]);
    }
}

void files_add(struct files *files, struct file *file)
{
    insert(files, file);
    if (files->buckets) {
        sort_in(files, file);
    }
}

void files_remove(struct files *files, const struct file *file)
{
    take_out(files, file);
    if (files->buckets) {
        take_out(&files->buckets[file->name_hash % BUCKETS], file);
        take_out(stored_bucket(files, &file->entry.name), file);
    }
}

void files_release(struct files *files)
{
    for (size_t i = 0; files->buckets && i < BUCKETS; i++) {
        free(files->buckets[i].items);
    }
    free(files->buckets);
    free(files->items);
}

const struct files *files_like(const struct files *files, const struct stored_name *name)
{
    return files->buckets ? stored_bucket(files, name) : files;
}

struct file *files_find(const struct files *files, const char *bare, bool ignore_case)
{
    uint32_t hash = name_hash(bare);

    files = files->buckets ? &files->buckets[hash % BUCKETS] : files;
    for (size_t i = 0; i < files->count; i++) {
        struct file *file = files->items[i];

        if (file->name_hash == hash && (ignore_case ? strcasecmp : strcmp)(file->bare, bare) == 0) {
            return file;
        }
    }
    return NULL;
}

struct file *file_by_serial(struct file *top, uint32_t serial)
{
    struct file *found = top->serial == serial ? top : NULL;

    for (size_t i = 0; i < top->live.count && !found; i++) {
        found = file_by_serial(top->live.items[i], serial);
    }
    return found;
}

struct file *file_new(struct volume *volume, const struct entry *entry)
{
    struct file *file = mem_alloc(1, sizeof *file + volume->view_count * sizeof *file->nodes);

    file->volume = volume;
    file->entry = *entry;
    file->attrs = entry->attrs;
    file->serial = volume->next_serial++;
    EACH_NODE (node, file) {
        node->file = file;
    }
    return file;
}

void node_drop_measured(struct node *node)
{
    if (node->measured) {
        node->file->volume->measured_bytes -= node->measured->size;
        free(node->measured);
        node->measured = NULL;
    }
}

void node_unload(struct node *node)
{
    node_drop_measured(node);
    if (node->holding == HOLDS_VIEW) {
        node->size = (uint32_t)node->bytes.size;
        node->holding = HOLDS_SIZE;
    } else if (node->holding == HOLDS_WRITTEN) {
        node->holding = HOLDS_NOTHING;
    }
    buf_free(&node->bytes);
    if (node->file->volume->recent == node) {
        node->file->volume->recent = NULL;
    }
}

void files_free(struct files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        file_free(files->items[i]);
    }
    files_release(files);
}

void file_free(struct file *file)
{
    EACH_NODE (node, file) {
        node_unload(node);
        free(node->name);
    }
    files_free(&file->live);
    files_free(&file->deleted);
    free(file->intent);
    free(file->memo.given);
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
    EACH_NODE (node, file) {
        node_changed(node);
    }
}

bool file_is_dirty(const struct file *file)
{
    EACH_NODE (node, file) {
        if (node->draft) {
            return true;
        }
    }
    return false;
}

void file_forget_views(struct file *file)
{
    EACH_NODE (node, file) {
        if (!node->draft) {
            node_unload(node);
            node->holding = HOLDS_NOTHING;
        }
    }
    file_changed(file);
}

static struct files *siblings(const struct file *file, struct file *folder)
{
    return file->entry.deleted ? &folder->deleted : &folder->live;
}

void file_set_name(struct file *file, const char *bare, bool typed)
{
    char suffix[SUFFIX_SIZE] = "";
    struct buf name = {0};
    char *copy = mem_string(bare);

    if (typed) {
        file->volume->fs->backend->typing->suffix(&file->attrs, suffix);
    }
    size_t length = typed ? name_without_fork(file->volume->fs->names, bare) : strlen(bare);
    buf_add(&name, bare, length);
    buf_add_text(&name, suffix);
    buf_add_text(&name, bare[length] ? "r" : "");
    free(file->bare);
    free(file->name);
    file->bare = copy;
    file->name = mem_string(buf_text(&name));
    file->name_hash = name_hash(copy);
    buf_free(&name);
}

struct host_name file_unique_name(const struct file *file, const struct files *others, unsigned number)
{
    struct host_name shown = name_show(file->volume->fs->names, &file->entry.name);
    size_t length = strlen(shown.text);

    while (files_find(others, shown.text, false)) {
        snprintf(shown.text + length, sizeof shown.text - length, "~%u", number++);
    }
    return shown;
}

void file_place(struct file *file, struct file *folder, const char *bare)
{
    struct files *files = siblings(file, folder);
    enum naming naming = file->volume->options.naming;
    bool typed = file->volume->fs->backend->typing && !file->entry.is_folder &&
                 (naming == NAMING_NAPS || (naming == NAMING_AUTO && file->suffixed));

    file_set_name(file, bare ? bare : file_unique_name(file, files, FIRST_NUMBER).text, typed);
    file->parent = folder;
    files_add(files, file);
    if (files == &folder->live && !files->buckets && files->count >= FEWEST_FOR_BUCKETS) {
        make_buckets(files);
    }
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

unsigned file_depth(const struct file *file)
{
    return file->parent ? file_depth(file->parent) + 1 : 0;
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
    file_unplace(file);
    file->life = FILE_GONE;
    file->entry.position = 0;
    files_add(&volume->graveyard, file);
    file_changed(file);
}
