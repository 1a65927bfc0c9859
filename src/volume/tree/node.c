#include "volume/tree/node.h"

#include "volume/tree/file.h"

struct volume *node_volume(const struct node *node)
{
    return node->file->volume;
}

bool node_is_folder(const struct node *node)
{
    return node->file->entry.is_folder;
}

bool node_is_deleted(const struct node *node)
{
    return node->file->entry.deleted;
}

bool node_is_gone(const struct node *node)
{
    return node->file->life == FILE_GONE;
}

bool node_is_pending(const struct node *node)
{
    return node->file->life == FILE_PENDING;
}

unsigned node_open_count(const struct node *node)
{
    return node->handles;
}

bool node_has_writers(const struct node *node)
{
    return node->writers > 0;
}

uint64_t node_number(const struct node *node)
{
    const struct file *file = node->file;

    return (uint64_t)file->serial * file->volume->view_count + (uint64_t)(node - file->nodes);
}

uint64_t volume_spare_number(struct volume *volume)
{
    return (uint64_t)volume->next_serial++ * volume->view_count;
}

void *node_owner(const struct node *node)
{
    return node->owner;
}

void node_set_owner(struct node *node, void *owner)
{
    node->owner = owner;
}
