#include "mount/prefetch.h"
#include "mount/lifetime.h"

enum {
    /* A large file pays for its own round trips. */
    LARGEST_FILE = 128 << 10,
    MOST_BYTES = 1 << 20,
};

void prefetch_after(struct mount *mount, struct inode *file)
{
    struct inode *folder = file->parent;
    struct inode *overtaken = mount->to_prefetch;

    file->fetched = true;
    if (!mount->opens_unseen || folder->fetched) {
        return;
    }
    folder->fetched = true;
    folder->lookups++;
    mount->to_prefetch = folder;
    if (overtaken) {
        inode_forget(mount, overtaken, 1);
    }
    pthread_cond_signal(&mount->chores);
}

/* If the file changes meanwhile, this same thread drops its pages afterwards, so old bytes cannot stay. */
static void store(struct mount *mount, struct inode *inode, const struct buf *bytes)
{
    struct fuse_bufvec vector = FUSE_BUFVEC_INIT(bytes->size);

    vector.buf[0].mem = bytes->data;
    inode->fetched = true;
    inode->lookups++;
    pthread_mutex_unlock(&mount->lock);
    fuse_lowlevel_notify_store(mount->session, inode_id(mount, inode), 0, &vector, FUSE_BUF_NO_SPLICE);
    pthread_mutex_lock(&mount->lock);
    inode_forget(mount, inode, 1);
}

bool prefetch_next(struct mount *mount)
{
    struct inode *folder = mount->to_prefetch;
    struct buf bytes = {0};
    uint64_t cursor = 0;
    size_t total = 0;

    if (!folder) {
        return false;
    }
    mount->to_prefetch = NULL;
    for (struct node *node;
         total < MOST_BYTES && folder->node && (node = node_next(folder->node, &cursor, false));) {
        struct inode *inode = node_owner(node);
        struct node_status status;

        if (!inode || inode->fetched || inode->is_folder) {
            continue;
        }
        node_status(node, &status);
        buf_resize(&bytes, 0);
        if (status.size > 0 && status.size <= LARGEST_FILE && node_read(node, &bytes) == 0) {
            total += bytes.size;
            store(mount, inode, &bytes);
        }
    }
    buf_free(&bytes);
    inode_forget(mount, folder, 1);
    return true;
}
