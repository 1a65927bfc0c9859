/* Requests about open files: creating, writing and closing. */
#include <fcntl.h>
#include <stdlib.h>

#include "mount/cache.h"
#include "mount/holder.h"
#include "mount/lifetime.h"
#include "mount/litter.h"
#include "mount/operations.h"
#include "mount/place.h"
#include "mount/reply.h"
#include "mount/sorting.h"
#include "mount/spoken.h"
#include "mount/status.h"

struct open_file {
    struct handle *handle; /* NULL for litter */
    struct inode *inode;
    struct open_file *next;
    struct open_file **link; /* the pointer that points here */
    pid_t opener;
    pid_t writer;          /* of the last write */
    uint64_t writer_table; /* the kernel's token for that writer's descriptors, or 0 */
    bool writes;
    bool placeholder; /* stored as a new, empty file by a close() that may not have been the last */
    bool direct;      /* it goes around the page cache */
    bool closed;      /* a close() has come since the last write() */
    bool failed;      /* and the log has said why */
};

static struct open_file *file_of(const struct fuse_file_info *info)
{
    return (struct open_file *)(uintptr_t)info->fh; // NOLINT(performance-no-int-to-ptr)
}

static struct open_file *begin(fuse_req_t request, struct inode *inode, struct handle *handle,
                               struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct open_file *file = mem_alloc(1, sizeof *file);

    *file = (struct open_file){handle,
                               inode,
                               mount->open_files,
                               &mount->open_files,
                               fuse_req_ctx(request)->pid,
                               .writes = (info->flags & O_ACCMODE) != O_RDONLY,
                               .direct = handle && (info->flags & O_ACCMODE) == O_WRONLY &&
                                         node_open_count(inode->node) == 1};
    if (file->next) {
        file->next->link = &file->next;
    }
    mount->open_files = file;
    inode->lookups++;
    inode->sole_writer |= file->direct;
    info->fh = (uintptr_t)file;

    /* Through the page cache, each write would cost a second request, which asks for security.capability. */
    info->direct_io = file->direct;
    info->keep_cache = !inode->pages_stale;
    inode->pages_stale = false;
    return file;
}

static void end(struct mount *mount, struct open_file *file, bool keep)
{
    struct inode *inode = file->inode;

    if (file->handle && keep) {
        log_outcome(mount, inode, NULL, handle_close(file->handle));
    } else if (file->handle) {
        handle_abandon(file->handle);
    }
    *file->link = file->next;
    if (file->next) {
        file->next->link = file->link;
    }
    inode->sole_writer &= !file->direct;
    free(file);
    inode_forget(mount, inode, 1);
}

void files_abandon(struct mount *mount, bool unmounted)
{
    for (struct open_file *file = mount->open_files, *next; file; file = next) {
        next = file->next;
        end(mount, file, unmounted && file->closed);
    }
}

void files_follow(struct mount *mount, struct inode *inode)
{
    for (struct open_file *file = mount->open_files; file; file = file->next) {
        if (file->inode == inode && file->handle && inode->litter) {
            handle_close(file->handle);
            file->handle = NULL;
        } else if (file->inode == inode && !file->handle && inode->node) {
            /* If this fails, as for a locked file, so will a write. */
            handle_open(inode->node, file->writes ? ACCESS_WRITE : ACCESS_READ, &file->handle);
        }
    }
}

/* Gets litter ready to have `size` bytes. A probe file that is given any is stored, as the user's own. */
static int grow_litter(struct mount *mount, struct inode *inode, uint64_t size)
{
    char *name = inode->litter->name ? mem_string(inode->litter->name) : NULL;
    struct node *node;
    int result = 0;

    if (name && !litter_takes(name, size)) {
        result = inode_node(mount, inode->parent, true, &node);
        result = result < 0 ? result : sorting_store(mount, inode, node, name, false);
        result = result < 0 ? result : node_lookup(node, name, &node);
        if (result == 0) {
            inode_move(mount, inode, inode->parent, node);
            files_follow(mount, inode);
        }
        log_outcome(mount, inode->parent, name, result);
    }
    free(name);
    return result;
}

static enum access access_of(int flags)
{
    if (flags & O_TRUNC) {
        return ACCESS_TRUNCATE;
    }
    return (flags & O_ACCMODE) == O_RDONLY ? ACCESS_READ : ACCESS_WRITE;
}

/* Opens the inode's node, as the name that the caller has used asks. */
static int open_as_named(fuse_req_t request, struct inode *inode, enum access access, struct handle **handle)
{
    if (access == ACCESS_READ) {
        return handle_open(inode->node, access, handle);
    }
    struct node *node;
    int result = inode_node_for(request, inode, &node);
    if (result < 0) {
        return result;
    }
    node_reached_by(inode->node, spoken_name(request, inode));
    result = handle_open(inode->node, access, handle);
    if (result < 0) {
        node_reached_by(inode->node, "");
    }
    return result;
}

static void on_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    enum access access = access_of(info->flags);
    struct handle *handle = NULL;
    struct node *node = NULL;

    if (mount->opens_unseen && access == ACCESS_READ) {
        fuse_reply_err(request, ENOSYS);
        return;
    }
    int result = 0;
    if (!inode->litter) {
        result = inode_node(mount, inode, access != ACCESS_READ, &node);
        result = result < 0 ? result : open_as_named(request, inode, access, &handle);
    } else if (access == ACCESS_TRUNCATE) {
        litter_resize(mount, inode, 0);
    }
    if (result < 0) {
        reply_outcome(request, inode, NULL, result);
        return;
    }
    if (access == ACCESS_TRUNCATE && node && node_view(node) == VIEW_DISK) {
        /* The kernel takes the file to be empty now, and it is not. */
        cache_touch(mount, inode);
    }
    cache_settle(mount);
    struct open_file *file = begin(request, inode, handle, info);
    info->noflush = access == ACCESS_READ;
    if (fuse_reply_open(request, info) != 0) {
        end(mount, file, false);
    }
}

static void on_create(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode,
                      struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *folder = inode_of(mount, parent);
    struct fuse_entry_param entry;
    struct handle *handle = NULL;
    struct inode *inode = NULL;
    struct node *node;
    int result = inode_node_for(request, folder, &node);

    if (result == 0 && sorting_is_litter(node, name, 0)) {
        result = sorting_make_litter(mount, folder, name, mode, span_of_text(""), &inode);
    } else if (result == 0) {
        result = handle_create(node, name, !(mode & S_IWUSR), &handle);
    }
    if (result < 0) {
        reply_outcome(request, folder, name, result);
        return;
    }
    cache_name_dropped(mount, folder, name, NULL);
    inode = inode ? inode : inode_for_node(folder, handle_node(handle));
    cache_settle(mount);
    struct open_file *file = begin(request, inode, handle, info);
    entry_fill(mount, folder, name, inode, &entry);
    if (fuse_reply_create(request, &entry, info) != 0) {
        inode->lookups--;
        end(mount, file, false);
    }
}

/* A new file that has failed is dropped, even if it was stored while still empty. */
static void drop_placeholder(struct open_file *file)
{
    struct node *node = handle_node(file->handle);
    struct node_status status;

    node_status(node, &status);
    if (!status.gone && status.size == 0 && node_open_count(node) == 1 &&
        (!status.locked || node_set_locked(node, false) == 0)) {
        node_remove(node);
    }
}

/* Commits the draft for good. */
static int commit(struct open_file *file, bool durable)
{
    bool written = handle_draft(file->handle) == DRAFT_WRITTEN;
    int result = handle_flush(file->handle, durable);

    file->placeholder &= result < 0 || !(written || durable);
    return result;
}

/* Answers for an open file, and logs only the first of its failures, since the others repeat it. */
static void reply_for(fuse_req_t request, struct open_file *file, int result)
{
    if (!file->failed) {
        log_outcome(fuse_req_userdata(request), file->inode, NULL, result);
    }
    if (result < 0 && result != -ESTALE && file->placeholder) {
        drop_placeholder(file);
    }
    file->placeholder &= result == 0;
    file->failed |= result < 0;
    reply_result(request, result);
}

/* Answers a write to litter, unless that makes it a file on the disk. */
static bool write_litter(fuse_req_t request, struct open_file *file, uint64_t at, struct span bytes)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = file->inode;
    int result = inode->litter ? grow_litter(mount, inode, at + bytes.size) : 0;

    if (file->handle) {
        file->placeholder = true;
        return false;
    }
    if (result < 0 || !inode->litter) {
        reply_result(request, result < 0 ? result : -EACCES);
    } else if (litter_write(mount, inode, at, bytes) < 0) {
        reply_refusal(request, inode->parent, inode->litter->name, -ENOSPC, LITTER_IS_FULL);
    } else {
        fuse_reply_write(request, bytes.size);
    }
    return true;
}

static void on_write(fuse_req_t request, fuse_ino_t id, const char *data, size_t size, off_t offset,
                     struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct open_file *file = file_of(info);
    struct inode *inode = inode_of(mount, id);
    uint64_t at = (uint64_t)offset;
    struct span old;

    if (mount->read_only) {
        reply_result(request, -EROFS);
        return;
    }
    if (!file->handle && write_litter(request, file, at, (struct span){(const uint8_t *)data, size})) {
        return;
    }
    /* The kernel appends at the size that it last heard, which a write in another view may have changed. */
    if (info->flags & O_APPEND && !info->writepage && node_bytes(handle_node(file->handle), &old) == 0) {
        at = old.size;
    }
    int result = handle_write(file->handle, at, (struct span){(const uint8_t *)data, size});
    if (result == 0 && file->direct && info->flags & O_DSYNC) {
        /* The kernel follows only a write through the page cache with an fsync. O_SYNC includes this flag. */
        result = commit(file, true);
        cache_settle(mount);
    }
    if (result < 0) {
        reply_for(request, file, result);
        return;
    }
    file->closed &= info->writepage;
    file->writer = fuse_req_ctx(request)->pid;
    file->writer_table = info->lock_owner;
    inode->pages_stale |= file->direct;
    inode->sized_by_write = !info->writepage;
    if (at != (uint64_t)offset || (file->direct && node_open_count(inode->node) > 1)) {
        cache_drop_later(mount, inode);
    }
    fuse_reply_write(request, size);
}

int file_truncate(fuse_req_t request, struct inode *inode, const struct fuse_file_info *info, uint64_t size)
{
    struct mount *mount = fuse_req_userdata(request);
    struct handle *handle;
    int result = inode->litter ? grow_litter(mount, inode, size) : 0;

    if (result < 0 || inode->litter) {
        return result < 0 ? result : litter_resize(mount, inode, size);
    }
    if (info && file_of(info)->handle) {
        return handle_truncate(file_of(info)->handle, size);
    }
    result = open_as_named(request, inode, size == 0 ? ACCESS_TRUNCATE : ACCESS_WRITE, &handle);
    if (result == 0) {
        result = handle_truncate(handle, size);
        result = result < 0 ? result : handle_flush(handle, false);
        handle_close(handle);
    }
    return result;
}

static enum holding held_by(fuse_req_t request, const struct open_file *file, pid_t process)
{
    const struct mount *mount = fuse_req_userdata(request);

    return process_holds(process, mount->device, inode_number(mount, file->inode));
}

/* The shell's `cmd > file` closes one descriptor before cmd has written to the other; committing then would
 * empty the file for good even if what follows does not fit. Where the holders cannot be known, an old file
 * keeps its bytes until the release, and a new one, which has none to lose, is stored. */
static int flush_blank(fuse_req_t request, struct open_file *file)
{
    pid_t closer = fuse_req_ctx(request)->pid;
    enum holding opener = held_by(request, file, file->opener);
    enum holding other =
        opener == HOLDING_YES || closer == file->opener ? opener : held_by(request, file, closer);

    if (opener == HOLDING_NO && other == HOLDING_NO) {
        return commit(file, false);
    }
    if (other == HOLDING_YES || !node_is_pending(handle_node(file->handle))) {
        return 0;
    }
    int result = commit(file, false);
    file->placeholder = result == 0;
    return result;
}

/* A child closes what it inherited, in the middle of its parent's work. Where the holders cannot be known,
 * the kernel's tokens still tell that the writer is another process, whose own close() is yet to come. */
static bool is_bystander(fuse_req_t request, const struct open_file *file, uint64_t closer_table)
{
    pid_t closer = fuse_req_ctx(request)->pid;

    if (closer != 0 && (closer == file->opener || closer == file->writer)) {
        return false;
    }
    enum holding opener = closer == 0 ? HOLDING_UNKNOWN : held_by(request, file, file->opener);
    return opener == HOLDING_UNKNOWN ? file->writer_table != 0 && file->writer_table != closer_table
                                     : opener == HOLDING_YES;
}

/* Commits, unless this close() is not the end of the change. */
static int flush(fuse_req_t request, struct open_file *file, uint64_t closer_table)
{
    enum draft_state draft = handle_draft(file->handle);

    if (draft == DRAFT_BLANK) {
        return flush_blank(request, file);
    }
    if (draft == DRAFT_WRITTEN && is_bystander(request, file, closer_table)) {
        return 0;
    }
    file->writer_table = 0;
    return commit(file, false);
}

static void on_flush(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct open_file *file = file_of(info);

    (void)id;
    if (mount->opens_unseen) {
        fuse_reply_err(request, ENOSYS);
        return;
    }
    if (!file->handle) {
        reply_result(request, 0);
        return;
    }
    file->closed = true;
    int result = flush(request, file, info->lock_owner);
    if (result == 0 && file->inode->sized_by_write) {
        /* A commit changes only the size and the time, which the kernel will ask for anyway. That saves a
         * notice. */
        file->inode->reported = false;
        cache_settle(mount);
        file->inode->reported = true;
    }
    reply_for(request, file, result);
}

static void on_fsyncdir(fuse_req_t request, fuse_ino_t id, int data_only, struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct node *node;

    (void)data_only;
    (void)info;
    bool writable = !mount->read_only && inode_node(mount, inode, false, &node) == 0;
    reply_outcome(request, inode, NULL, writable ? volume_sync(node_volume(node)) : 0);
}

static void on_fsync(fuse_req_t request, fuse_ino_t id, int data_only, struct fuse_file_info *info)
{
    struct open_file *file = file_of(info);

    if (file && !file->handle) {
        reply_result(request, 0);
    } else if (file) {
        reply_for(request, file, commit(file, true));
    } else {
        on_fsyncdir(request, id, data_only, info);
    }
}

static void on_release(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    (void)id;
    if (file_of(info)) {
        end(fuse_req_userdata(request), file_of(info), true);
    }
    reply_result(request, 0);
}

void file_operations(struct fuse_lowlevel_ops *operations)
{
    operations->open = on_open;
    operations->create = on_create;
    operations->write = on_write;
    operations->flush = on_flush;
    operations->fsync = on_fsync;
    operations->fsyncdir = on_fsyncdir;
    operations->release = on_release;
}
