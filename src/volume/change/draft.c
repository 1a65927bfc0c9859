#include "volume/change/draft.h"

#include <stdlib.h>

#include "volume/tree/memory.h"
#include "volume/views/view.h"

void draft_begin(struct node *node)
{
    struct file *file = node->file;

    memory_note_write(file);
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
        buf_free(&node->draft->cost_memo);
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
