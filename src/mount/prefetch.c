#include "mount/prefetch.h"

#include "mount/cache.h"
#include "mount/lifetime.h"

enum {
    /* Files that have been handed over are read unseen, so now and then a reader has to show itself again. */
    LISTINGS_PER_READ = 64,

    /* Handing a file over takes less time than reading it, so on a core of its own this keeps ahead. */
    HEAD_START = 2,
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
    tether_here(&mount->housekeeper);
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

static size_t hand_over(struct mount *mount, struct node *node)
{
    struct inode *inode = node_owner(node);
    struct node_status status;
    struct buf bytes = {0};

    if (!inode || inode->fetched || inode->is_folder) {
        return 0;
    }
    node_status(node, &status);
    bool wanted = status.size > 0 && status.size <= PREFETCH_LARGEST_FILE && node_take(node, &bytes) == 0;
    if (wanted) {
        store(mount, inode, &bytes);
    }
    buf_free(&bytes);
    return wanted ? (size_t)status.size : 0;
}

bool prefetch_next(struct mount *mount)
{
    struct inode *folder = mount->to_prefetch;
    fuse_req_t listing = mount->held_listing;
    uint64_t cursor = 0;
    size_t total = 0;
    size_t files = 0;

    if (!folder) {
        return false;
    }
    mount->to_prefetch = NULL;
    mount->held_listing = NULL;
    for (struct node *node;
         total < PREFETCH_MOST_BYTES && folder->node && (node = node_next(folder->node, &cursor, false));) {
        total += hand_over(mount, node);
        if (listing && ++files == HEAD_START && mount->cores > 1) {
            fuse_reply_buf(listing, NULL, 0);
            listing = NULL;
        }
    }
    if (listing) {
        fuse_reply_buf(listing, NULL, 0);
    }
    inode_forget(mount, folder, 1);
    return true;
}
