#include "volume/change/load.h"

#include "volume/change/reload.h"
#include "volume/nodes/lookup.h"
#include "volume/nodes/status.h"
#include "volume/tree/file.h"
#include "volume/tree/memory.h"
#include "volume/views/views.h"

int node_load(struct node *node)
{
    struct volume *volume = node->file->volume;

    if (node->holding >= HOLDS_VIEW) {
        return 0;
    }
    int result = node_read(node, &node->bytes);
    if (result < 0) {
        node_unload(node);
        /* Parts of an image are read when first used, which fails once another program has changed it. */
        return result == -EIO && volume->fs && image_changed(volume->image) ? volume_follow(volume) : result;
    }
    if (volume->recent && volume->recent->handles == 0) {
        node_unload(volume->recent);
    }
    volume->recent = node;
    node->holding = HOLDS_VIEW;
    return 0;
}

int node_bytes(struct node *node, struct span *bytes)
{
    int result = node_load(node);

    *bytes = buf_span(&node->bytes);
    return result;
}

int node_take(struct node *node, struct buf *out)
{
    if (node->holding != HOLDS_VIEW || node->handles > 0) {
        return node_read(node, out);
    }
    struct buf bytes = node->bytes;

    /* Unloading notes the size. */
    node->bytes.data = NULL;
    node_unload(node);
    *out = bytes;
    return 0;
}

size_t node_preload(struct node *folder, size_t largest, size_t most)
{
    uint64_t cursor = 0;
    size_t total = 0;

    /* First, so that reading a file also proves what is remembered of it. */
    memory_load(folder->file->volume);
    for (struct node *node; total < most && (node = node_next(folder, &cursor, false));) {
        const struct entry *entry = &node->file->entry;

        if (entry->is_folder) {
            total += node_view(node) == node_view(folder) ? node_preload(node, largest, most - total) : 0;
        } else if (node->holding < HOLDS_VIEW && entry->size <= largest) {
            if (node_read(node, &node->bytes) < 0) {
                node_unload(node);
            } else {
                node->holding = HOLDS_VIEW;
                total += node->bytes.size;
            }
        }
    }
    return total;
}
