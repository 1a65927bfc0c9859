/* Requests about attributes: status, modes, times, extended attributes and free space. */
#include <limits.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "mount/cache.h"
#include "mount/litter.h"
#include "mount/operations.h"
#include "mount/place.h"
#include "mount/reading.h"
#include "mount/reply.h"
#include "mount/shelf.h"
#include "mount/status.h"

enum {
    PLAIN_BLOCK = 512
};

static void on_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct stat status;

    (void)info;
    if (mount->collection && inode_is_place(inode)) {
        shelf_refresh(mount, inode->place);
    }
    int result = reading_stat(mount, inode, &status);
    cache_settle(mount);
    inode->reported = true;
    inode->sized_by_write = false;
    if (result < 0) {
        fuse_reply_err(request, -result);
    } else {
        fuse_reply_attr(request, &status, cache_attribute_time(mount, inode));
    }
}

/* Owners, access times and all mode bits but the owner's w have no place on these disks, and are let pass. */
static int set_attributes(fuse_req_t request, struct inode *inode, const struct stat *wanted, int which,
                          const struct fuse_file_info *info)
{
    struct node *node = inode->node;
    int result =
        which & FUSE_SET_ATTR_SIZE ? file_truncate(request, inode, info, (uint64_t)wanted->st_size) : 0;

    if (result == 0 && which & FUSE_SET_ATTR_MTIME && !(which & FUSE_SET_ATTR_SIZE)) {
        result = node_accepts_time(node);
        result = result < 0 ? result
                            : node_set_time(node, which & FUSE_SET_ATTR_MTIME_NOW ? NULL : &wanted->st_mtim);
    }
    if (result == 0 && which & FUSE_SET_ATTR_MODE) {
        result = node_set_locked(node, !(wanted->st_mode & S_IWUSR));
    }
    return result;
}

static void on_setattr(fuse_req_t request, fuse_ino_t id, struct stat *wanted, int which,
                       struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct node *node;
    int result = 0;

    if (inode->litter) {
        litter_set_attributes(inode, wanted, which);
        result =
            which & FUSE_SET_ATTR_SIZE ? file_truncate(request, inode, info, (uint64_t)wanted->st_size) : 0;
    } else if (!(mount->collection && inode_is_place(inode)) || mount->read_only) {
        result = inode_node_for(request, inode, &node);
        result = result < 0 ? result : set_attributes(request, inode, wanted, which, info);
    }
    if (result < 0) {
        reply_outcome(request, inode, NULL, result);
    } else {
        on_getattr(request, id, info);
    }
}

static void on_access(fuse_req_t request, fuse_ino_t id, int mask)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct stat status;

    /* The kernel knows every answer on a read-only mount, and ENOSYS makes it stop asking. */
    int result = mount->read_only ? -ENOSYS : inode_stat(mount, inode, &status);
    if (result == 0 && ((mask & W_OK && !(status.st_mode & S_IWUSR)) || (mask & X_OK && !inode->is_folder))) {
        result = -EACCES;
    }
    reply_result(request, result);
}

/* Answers with the bytes or, if the caller has offered no room, with their size. Frees them. */
static void reply_sized(fuse_req_t request, int result, struct buf *bytes, size_t room)
{
    if (result < 0 || (room > 0 && bytes->size > room)) {
        reply_result(request, result < 0 ? result : -ERANGE);
    } else if (room == 0) {
        fuse_reply_xattr(request, bytes->size);
    } else {
        fuse_reply_buf(request, (const char *)bytes->data, bytes->size);
    }
    buf_free(bytes);
}

/* All others are ENOTSUP, after which `ls` stops asking for ACLs and security labels. */
static bool is_user_attribute(const char *name)
{
    return strncmp(name, "user.", strlen("user.")) == 0;
}

static int get_attribute(struct mount *mount, struct inode *inode, const char *name, struct buf *value)
{
    struct node *node;

    if (!is_user_attribute(name)) {
        return -ENOTSUP;
    }
    int result = inode_is_outside(inode) ? -ENODATA : inode_node(mount, inode, false, &node);
    return result < 0 ? result : node_get_attribute(node, name, value);
}

static void on_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t room)
{
    struct mount *mount = fuse_req_userdata(request);
    struct buf value = {0};

    reply_sized(request, get_attribute(mount, inode_of(mount, id), name, &value), &value, room);
}

static void on_listxattr(fuse_req_t request, fuse_ino_t id, size_t room)
{
    struct mount *mount = fuse_req_userdata(request);
    struct buf names = {0};
    struct node *node;

    if (inode_node(mount, inode_of(mount, id), false, &node) == 0) {
        node_list_attributes(node, &names);
    }
    reply_sized(request, 0, &names, room);
}

static void on_setxattr(fuse_req_t request, fuse_ino_t id, const char *name, const char *value, size_t size,
                        int flags)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct buf old = {0};
    struct node *node;
    int result = get_attribute(mount, inode, name, &old);

    buf_free(&old);
    if (result == 0 && flags & XATTR_CREATE) {
        result = -EEXIST;
    } else if (result == 0 || (result == -ENODATA && !(flags & XATTR_REPLACE))) {
        result = inode_is_outside(inode) ? -ENOTSUP : inode_node(mount, inode, true, &node);
        result =
            result < 0 ? result : node_set_attribute(node, name, (struct span){(const uint8_t *)value, size});
        log_outcome(mount, inode, NULL, result);
    }
    reply_result(request, result);
}

static void on_removexattr(fuse_req_t request, fuse_ino_t id, const char *name)
{
    struct mount *mount = fuse_req_userdata(request);
    struct node *node;
    int result = mount->read_only ? -EROFS : is_user_attribute(name) ? 0 : -ENOTSUP;

    result = result < 0 ? result : inode_node(mount, inode_of(mount, id), false, &node);
    if (result == 0) {
        result = node_remove_attribute(node, name);
        log_outcome(mount, inode_of(mount, id), NULL, result == -ENODATA ? 0 : result);
    }
    reply_result(request, result);
}

static void on_statfs(fuse_req_t request, fuse_ino_t id)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *inode = inode_of(mount, id);
    struct usage usage = {.unit_size = PLAIN_BLOCK};
    struct node *node;

    if (inode_node(mount, inode->litter ? inode->parent : inode, false, &node) == 0) {
        volume_usage(node, &usage);
    }
    fuse_reply_statfs(request, &(struct statvfs){.f_bsize = usage.unit_size,
                                                 .f_frsize = usage.unit_size,
                                                 .f_blocks = usage.space.total_units,
                                                 .f_bfree = usage.space.free_units,
                                                 .f_bavail = usage.space.free_units,
                                                 .f_files = usage.space.total_slots,
                                                 .f_ffree = usage.space.free_slots,
                                                 .f_namemax = NAME_MAX});
}

void attribute_operations(struct fuse_lowlevel_ops *operations)
{
    operations->getattr = on_getattr;
    operations->setattr = on_setattr;
    operations->access = on_access;
    operations->getxattr = on_getxattr;
    operations->listxattr = on_listxattr;
    operations->setxattr = on_setxattr;
    operations->removexattr = on_removexattr;
    operations->statfs = on_statfs;
}
