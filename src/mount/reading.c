#include "mount/reading.h"

#include <fcntl.h>

#include "mount/lifetime.h"
#include "mount/litter.h"
#include "mount/prefetch.h"
#include "mount/reply.h"
#include "mount/status.h"

enum {
    LARGEST_KEPT = 512 << 10
};

static void take_copy(struct inode *inode, struct span bytes)
{
    inode->copy = mem_alloc(1, sizeof *inode->copy);
    buf_add(inode->copy, bytes.data, bytes.size);
}

static void keep_partly_read(struct mount *mount, struct inode *inode, struct span bytes)
{
    struct inode **slot = &mount->partly_read[mount->partly_read_count++ % PARTLY_READ_KEPT];
    struct inode *oldest = *slot;

    if (oldest && !inode_is_orphan(mount, oldest)) {
        inode_drop_copy(oldest);
    }
    take_copy(inode, bytes);
    inode->lookups++;
    *slot = inode;
    if (oldest) {
        inode_forget(mount, oldest, 1);
    }
}

/* The node that an orphan's name reaches now. */
static int find_heir(struct mount *mount, struct inode *inode, struct node **heir)
{
    struct node *folder;
    int result = inode_node(mount, inode->parent, false, &folder);
    const char *name = inode->node ? node_name(inode->node) : inode->last_name;

    if (result < 0) {
        return result;
    }
    return name && node_lookup(folder, name, heir) == 0 && !node_is_folder(*heir) ? 0 : -ESTALE;
}

static int adopt(struct mount *mount, struct inode *inode)
{
    struct span bytes;
    struct node *heir;
    int result = find_heir(mount, inode, &heir);

    result = result < 0 ? result : node_bytes(heir, &bytes);
    if (result == 0) {
        take_copy(inode, bytes);
    }
    return result;
}

int reading_stat(struct mount *mount, struct inode *inode, struct stat *status)
{
    int result = inode_stat(mount, inode, status);

    if (result == 0 || !inode_is_orphan(mount, inode)) {
        return result;
    }
    result = inode->fetched || inode->copy ? 0 : adopt(mount, inode);
    if (result == 0) {
        inode->told.size = inode->copy ? (uint32_t)inode->copy->size : inode->told.size;
        inode_stat_as_told(mount, inode, status);
    }
    return result;
}

static int current_bytes(struct mount *mount, struct inode *inode, struct span *bytes)
{
    struct node *node;

    if (inode->litter) {
        *bytes = buf_span(&inode->litter->bytes);
        return 0;
    }
    int result = inode_node(mount, inode, false, &node);
    if (result < 0) {
        return result;
    }
    /* The first try may be what notices a change, and takes it in. */
    result = node_bytes(node, bytes);
    return result == -ESTALE ? node_bytes(node, bytes) : result;
}

/* `whole` says that the request leaves the kernel with none of the bytes that it had before. */
static int find_bytes(struct mount *mount, struct inode *inode, bool whole, struct span *bytes)
{
    int result = inode->copy && inode_is_orphan(mount, inode) ? -ESTALE : current_bytes(mount, inode, bytes);

    if (result == 0 || !inode_is_orphan(mount, inode)) {
        return result;
    }
    result = inode->copy ? 0 : whole || !inode->fetched ? adopt(mount, inode) : -ESTALE;
    if (inode->copy) {
        *bytes = buf_span(inode->copy);
    }
    return result;
}

/* The kernel cuts or pads what it reads to the size that it knows, so it has to learn a new one now: a larger
 * one from a notice, and a smaller one from the short answer. But it disregards a short answer to a request
 * that a notice has overtaken. False says to fail such a request, which makes the kernel send another. */
static bool correct_size(struct mount *mount, struct inode *inode, size_t size, uint64_t end)
{
    if (size > inode->told.size) {
        fuse_lowlevel_notify_inval_inode(mount->session, inode_id(mount, inode), -1, 0);
    } else if (size < inode->told.size && size < end) {
        inode->told.size = (uint32_t)size;
        return inode->reported;
    }
    return true;
}

static void on_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset, struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct span bytes = {0};
    int result = find_bytes(mount, inode, offset == 0 && size >= inode->told.size, &bytes);

    if (result < 0) {
        reply_outcome(request, inode, NULL, result);
        return;
    }
    if (mount->read_only && !(info->flags & O_DIRECT) &&
        !correct_size(mount, inode, bytes.size, (uint64_t)offset + size)) {
        fuse_reply_err(request, ESTALE);
        return;
    }
    prefetch_after(mount, inode);
    size_t start = (size_t)MIN((uint64_t)offset, bytes.size);
    fuse_reply_buf(request, (const char *)bytes.data + start, MIN(size, bytes.size - start));
    if (mount->opens_unseen && size < bytes.size && bytes.size <= LARGEST_KEPT && !inode->copy) {
        keep_partly_read(mount, inode, bytes);
    }
}

void reading_operations(struct fuse_lowlevel_ops *operations)
{
    operations->read = on_read;
}
