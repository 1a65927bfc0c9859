#include "mount/prefetch.h"

#include "mount/cache.h"
#include "mount/lifetime.h"

enum {
    /* Files that have been handed over are read unseen, so now and then a reader has to show itself again. */
    LISTINGS_PER_READ = 64,
};

static struct reader *find_reader(struct mount *mount, pid_t thread)
{
    for (size_t i = 0; i < READERS_KEPT; i++) {
        if (mount->readers[i].thread == thread) {
            return &mount->readers[i];
        }
    }
    return NULL;
}

static void queue(struct mount *mount, struct inode *folder)
{
    struct inode *overtaken = mount->to_prefetch;

    folder->fetched = true;
    folder->lookups++;
    mount->to_prefetch = folder;
    if (overtaken) {
        inode_forget(mount, overtaken, 1);
    }
    pthread_cond_signal(&mount->chores);
}

void prefetch_after(fuse_req_t request, struct inode *file)
{
    struct mount *mount = fuse_req_userdata(request);
    pid_t thread = fuse_req_ctx(request)->pid;
    struct reader *reader = find_reader(mount, thread);

    file->fetched = true;
    if (!mount->opens_unseen) {
        return;
    }
    reader = reader ? reader : &mount->readers[mount->reader_count++ % READERS_KEPT];
    *reader = (struct reader){thread, LISTINGS_PER_READ};
    if (!file->parent->fetched && !mount->held_listing) {
        queue(mount, file->parent);
    }
}

bool prefetch_before(fuse_req_t request, struct inode *folder)
{
    struct mount *mount = fuse_req_userdata(request);
    struct reader *reader = find_reader(mount, fuse_req_ctx(request)->pid);

    /* To drop a name, the housekeeper waits for the folder, which this request has locked. */
    if (!reader || reader->listings == 0 || folder->fetched || !folder->node || !folder->children ||
        mount->held_listing || cache_is_dropping(mount)) {
        return false;
    }
    reader->listings--;
    mount->held_listing = request;
    queue(mount, folder);
    return true;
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
    fuse_req_t listing = mount->held_listing;
    struct buf bytes = {0};
    uint64_t cursor = 0;
    size_t total = 0;

    if (!folder) {
        return false;
    }
    mount->to_prefetch = NULL;
    for (struct node *node;
         total < PREFETCH_MOST_BYTES && folder->node && (node = node_next(folder->node, &cursor, false));) {
        struct inode *inode = node_owner(node);
        struct node_status status;

        if (!inode || inode->fetched || inode->is_folder) {
            continue;
        }
        node_status(node, &status);
        buf_resize(&bytes, 0);
        if (status.size > 0 && status.size <= PREFETCH_LARGEST_FILE && node_read(node, &bytes) == 0) {
            total += bytes.size;
            store(mount, inode, &bytes);
        }
    }
    if (listing) {
        mount->held_listing = NULL;
        fuse_reply_buf(listing, NULL, 0);
    }
    buf_free(&bytes);
    inode_forget(mount, folder, 1);
    return true;
}
