#include "mount/reading.h"

#include <fcntl.h>

#include "base/bytes.h"
#include "mount/cache.h"
#include "mount/lifetime.h"
#include "mount/litter.h"
#include "mount/prefetch.h"
#include "mount/reply.h"
#include "mount/status.h"
#include "mount/watch.h"

#ifndef SEEK_DATA
#define SEEK_DATA 3 /* Linux's value, which POSIX's headers lack */
#endif

enum {
    LARGEST_KEPT = 512 << 10,
    HOLE_SIZE = 512,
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
        inode->told_size = inode->copy ? (uint32_t)inode->copy->size : inode->told_size;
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
    if (size > inode->told_size) {
        fuse_lowlevel_notify_inval_inode(mount->session, inode_id(mount, inode), -1, 0);
    } else if (size < inode->told_size && size < end) {
        inode->told_size = (uint32_t)size;
        return inode->reported;
    }
    return true;
}

/* The kernel does not remember a failure, so every walk would have the image opened again to repeat it. */
static bool is_still_broken(const struct inode *inode)
{
    return inode->broken && !inode->node && !inode->stale && watch_covers_bytes(inode->place);
}

static bool is_damaged(struct node *node)
{
    struct node_status status;

    node_status(node, &status);
    return status.damaged;
}

static void on_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset, struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct span bytes = {0};

    if (is_still_broken(inode)) {
        fuse_reply_err(request, EIO);
        return;
    }
    int result = find_bytes(mount, inode, offset == 0 && size >= inode->told_size, &bytes);
    if (result < 0) {
        inode->broken =
            result == -EIO && cache_rests_on_watches(mount) && inode->node && is_damaged(inode->node);
        reply_outcome(request, inode, NULL, result);
        return;
    }
    if (mount->read_only && !(info->flags & O_DIRECT) &&
        !correct_size(mount, inode, bytes.size, (uint64_t)offset + size)) {
        fuse_reply_err(request, ESTALE);
        return;
    }
    prefetch_after(request, inode);
    size_t start = (size_t)MIN((uint64_t)offset, bytes.size);
    fuse_reply_buf(request, (const char *)bytes.data + start, MIN(size, bytes.size - start));
    if (mount->opens_unseen && size < bytes.size && bytes.size <= LARGEST_KEPT && !inode->copy) {
        keep_partly_read(mount, inode, bytes);
    }
}

/* The first offset from `at` on that lies in a block of zeros, or else in one that is not; or the size. */
static size_t find_block(struct span bytes, size_t at, bool of_zeros)
{
    size_t start = at - at % HOLE_SIZE;

    while (start < bytes.size &&
           all_bytes(bytes.data + start, MIN(bytes.size - start, HOLE_SIZE), 0) != of_zeros) {
        start += HOLE_SIZE;
    }
    return MIN(MAX(start, at), bytes.size);
}

/* Not while it is being written, when the kernel may hold bytes that it has not handed over. */
static bool may_have_holes(const struct inode *inode, const struct stat *status)
{
    return inode->node && !node_has_writers(inode->node) && status->st_blocks * HOLE_SIZE < status->st_size;
}

/* The kernel asks only for SEEK_DATA and SEEK_HOLE. */
static void on_lseek(fuse_req_t request, fuse_ino_t id, off_t offset, int whence, struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct stat status;
    struct span bytes;
    int result = reading_stat(mount, inode, &status);

    (void)info;
    if (result < 0 || offset < 0 || offset >= status.st_size) {
        fuse_reply_err(request, result < 0 ? -result : ENXIO);
        return;
    }
    /* A damaged file is all data, so that a copy meets the error when it reads. */
    off_t found = whence == SEEK_DATA ? offset : status.st_size;
    if (may_have_holes(inode, &status) && current_bytes(mount, inode, &bytes) == 0) {
        found = (off_t)find_block(bytes, (size_t)offset, whence != SEEK_DATA);
    }
    if (whence == SEEK_DATA && found >= status.st_size) {
        fuse_reply_err(request, ENXIO);
    } else {
        fuse_reply_lseek(request, found);
    }
}

void reading_operations(struct fuse_lowlevel_ops *operations)
{
    operations->read = on_read;
    operations->lseek = on_lseek;
}
