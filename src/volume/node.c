/* What a cache above the volume needs to know of a node. */
#include <string.h>

#include "volume/internal.h"

struct volume *node_volume(const struct node *node)
{
    return node->file->volume;
}

enum view node_view(const struct node *node)
{
    return node->view;
}

bool node_is_folder(const struct node *node)
{
    return node->file->entry.is_folder;
}

bool node_is_gone(const struct node *node)
{
    return node->file->gone;
}

bool node_is_pending(const struct node *node)
{
    return node->file->pending;
}

uint64_t node_number(const struct node *node)
{
    return (uint64_t)node->file->serial * VIEW_COUNT + node->view;
}

uint64_t node_key(const struct node *node)
{
    return ((uint64_t)node->file->entry.id * 2 + node->file->entry.deleted) * VIEW_COUNT + node->view;
}

struct node *node_find(struct node *folder, uint64_t key)
{
    struct node *node = volume_view(folder->file->volume, (enum view)(key % VIEW_COUNT));
    uint64_t cursor = 0;

    while (node && node_key(node) != key) {
        node = node_next(folder, &cursor, false);
    }
    return node;
}

void *node_owner(const struct node *node)
{
    return node->owner;
}

void node_set_owner(struct node *node, void *owner)
{
    node->owner = owner;
}

bool node_name_states_type(const struct node *node, const char *name)
{
    const struct file *file = node->file;
    struct typed_name typed;

    return !file->suffixed && file->volume->fs && strchr(name, '#') &&
           name_split(name, file->volume->fs->backend->typing, &typed) == 0 && typed.suffix[0];
}

void node_reached_by(struct node *node, const char *name)
{
    if (!file_is_dirty(node->file) && node->writers == 0) {
        node->file->pinned = node_name_states_type(node, name);
    }
}
