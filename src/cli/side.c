#include "cli/side.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/hostfs.h"

static bool is_host_folder(const char *path)
{
    struct stat about;

    return stat(path, &about) == 0 && S_ISDIR(about.st_mode);
}

bool side_open(struct job *job, struct item *top)
{
    struct volume_options how = job_volume_options(job, false);
    struct error error;

    *top = (struct item){.job = job, .is_folder = true};
    if (is_host_folder(job->image)) {
        top->path = (char *)job->image;
        return true;
    }
    if (volume_open(job->image, &how, &job->volume, &error) < 0) {
        return job_fail(job, NULL, "%s", error.text);
    }
    top->node = volume_root(job->volume);
    return true;
}

static struct item *add_item(struct items *items, struct job *job, const char *name, const char *bare)
{
    items->items = mem_grow(items->items, items->count, sizeof *items->items);
    items->items[items->count] =
        (struct item){.name = mem_string(name), .bare = mem_string(bare), .job = job};
    return &items->items[items->count++];
}

static bool list_disk(const struct item *folder, const char *path, struct items *items)
{
    struct node_status status;
    uint64_t cursor = 0;

    for (struct node *node; (node = node_next(folder->node, &cursor, false));) {
        struct identity identity = node_identity(node);
        struct item *item = add_item(items, folder->job, node_name(node), identity.bare);

        memcpy(item->suffix, identity.suffix, sizeof item->suffix);
        item->suffixed = identity.suffixed;
        item->structural = identity.structural;
        item->is_folder = node_is_folder(node);
        item->node = node;
    }
    node_status(folder->node, &status);
    return !status.damaged || job_fail(folder->job, path, "the folder cannot be read; `flop check` says why");
}

static void add_host_item(const struct item *folder, const char *name, struct items *items)
{
    struct item *item = add_item(items, folder->job, name, name);
    size_t length = strlen(name);
    struct buf path = {0};

    buf_printf(&path, "%s/%s", folder->path, name);
    item->path = buf_text(&path);
    item->is_folder = is_host_folder(item->path);

    /* A resource fork has an r after its suffix. */
    bool is_fork = name[length - 1] == 'r';
    item->bare[length - is_fork] = '\0';
    const char *suffix = item->is_folder ? NULL : name_suffix(item->bare);
    if (suffix) {
        memcpy(item->suffix, suffix, sizeof item->suffix - 1);
        item->suffixed = true;
        length = (size_t)(suffix - item->bare);
        snprintf(item->bare + length, SUFFIX_SIZE, "%s", is_fork ? FORK_ENDING : "");
    } else {
        item->bare[length - 1] = name[length - 1];
    }
}

bool side_list(const struct item *folder, const char *path, struct items *items)
{
    struct dirent **entries;

    if (folder->node) {
        return list_disk(folder, path, items);
    }
    int count = scandir(folder->path, &entries, NULL, alphasort);
    if (count < 0) {
        return job_fail(folder->job, *path ? path : NULL, "%s", strerror(errno));
    }
    for (int i = 0; i < count; i++) {
        if (strcmp(entries[i]->d_name, ".") != 0 && strcmp(entries[i]->d_name, "..") != 0) {
            add_host_item(folder, entries[i]->d_name, items);
        }
        free(entries[i]);
    }
    free(entries);
    return true;
}

bool side_read(const struct item *file, const char *path, struct buf *bytes, bool *locked)
{
    struct node_status status;
    struct stat about;
    struct error error;

    if (file->node) {
        node_status(file->node, &status);
        *locked = status.locked;
        return job_did(file->job, path, node_read(file->node, bytes));
    }
    if (stat(file->path, &about) == 0 && !S_ISREG(about.st_mode)) {
        return job_fail(file->job, path, "is no ordinary file");
    }
    return hostfs_read(file->path, IMAGE_MAX_SIZE, bytes, locked, &error) == 0 ||
           job_fail(file->job, path, "%s", error.text);
}

void items_free(struct items *items)
{
    for (size_t i = 0; i < items->count; i++) {
        free(items->items[i].name);
        free(items->items[i].bare);
        free(items->items[i].path);
    }
    free(items->items);
}
