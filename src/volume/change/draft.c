#include "volume/change/draft.h"

#include <stdlib.h>

#include "volume/views/view.h"
#include "volume/views/views.h"

void draft_begin(struct node *node)
{
    struct file *file = node->file;

    if (node->draft) {
        return;
    }
    node->draft = mem_alloc(1, sizeof *node->draft);
    node->holding = HOLDS_WRITTEN;
    if (view_of(node)->edit_disk) {
        buf_add(&node->draft->base, node->bytes.data, node->bytes.size);
    } else if (file->life == FILE_STORED) {
        node->draft->held = fs_units_held(file->volume->fs, &file->entry);
    }
}

void draft_end(struct node *node)
{
    if (node->draft) {
        buf_free(&node->draft->base);
        free(node->draft);
        node->draft = NULL;
    }
}

int draft_drop(struct node *node, int failure)
{
    struct file *file = node->file;

    for (struct handle *handle = file->volume->handles; handle; handle = handle->next) {
        if (handle->node == node && handle->writes && !handle->failure) {
            handle->failure = failure;
            handle->reason = mem_string(file->volume->error.text);
        }
    }
    if (node->draft) {
        draft_end(node);
        node_unload(node);
        file->attrs = file->entry.attrs;
        if (file->life == FILE_PENDING) {
            file_retire(file);
        }
        file_changed(file);
    }
    return failure;
}

void drafts_deduct(const struct file *folder, const struct node *except, struct space *space)
{
    for (const struct handle *handle = folder->volume->handles; handle; handle = handle->next) {
        const struct node *node = handle->node;
        bool counted = node == except || !node->draft || node->file->life == FILE_GONE;

        /* A node can have several handles; its last one counts. */
        for (const struct handle *later = handle->next; !counted && node->handles > 1 && later;
             later = later->next) {
            counted = later->node == node;
        }
        if (!counted) {
            space->free_units -= MIN(space->free_units, node->draft->reserved.units);
            space->free_slots -=
                node->file->parent == folder ? MIN(space->free_slots, node->draft->reserved.slots) : 0;
        }
    }
}
