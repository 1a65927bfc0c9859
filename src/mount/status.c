#include "mount/status.h"

#include "base/bytes.h"
#include "mount/holder.h"
#include "mount/litter.h"
#include "mount/shelf.h"

enum {
    STAT_BLOCK = 512,
    PREFERRED_BLOCK = 4096,
};

int inode_node(struct mount *mount, struct inode *inode, bool writing, struct node **node)
{
    if (writing && mount->read_only) {
        return -EROFS;
    }
    if (inode_is_outside(inode)) {
        return -EPERM;
    }
    if (inode->litter) {
        return -ENOTSUP;
    }
    int result = shelf_use(mount, inode->place, writing);
    *node = inode->node;
    return result == 0 && !*node ? -ESTALE : result;
}

int inode_node_for(fuse_req_t request, struct inode *inode, struct node **node)
{
    int result = inode_node(fuse_req_userdata(request), inode, true, node);

    if (result == 0) {
        struct caller caller = process_as_caller(fuse_req_ctx(request)->pid);

        volume_set_caller(node_volume(*node), &caller);
    }
    return result;
}

static int stat_node(struct mount *mount, struct inode *inode, struct stat *status)
{
    struct node_status facts;
    struct node *node;
    int result = inode_node(mount, inode, false, &node);

    if (result < 0) {
        return result;
    }
    node_status(node, &facts);
    if (facts.gone && node_open_count(node) == 0) {
        return -ESTALE;
    }
    status->st_mode = (facts.is_folder ? S_IFDIR | 0555 : S_IFREG | 0444) | (facts.writable ? 0222 : 0);
    status->st_nlink = !facts.gone;
    status->st_size = (off_t)facts.size;
    status->st_blocks = (blkcnt_t)pieces((size_t)facts.allocated, STAT_BLOCK);
    status->st_mtim = node_time(node);
    if (facts.damaged && facts.size == 0 && mount->opens_unseen) {
        /* The kernel would not ask to read an empty file, and so would never hear that it is broken. */
        status->st_size = 1;
    }
    inode->told_mtime = status->st_mtime;
    inode->told_size = (uint32_t)status->st_size;
    inode->told_writable = facts.writable;
    return 0;
}

static void stat_finish(const struct mount *mount, const struct inode *inode, struct stat *status)
{
    status->st_ino = inode_number(mount, inode);
    status->st_blksize = PREFERRED_BLOCK;
    status->st_mode &= ~mount->options.umask;
    status->st_uid = mount->options.uid;
    status->st_gid = mount->options.gid;
    status->st_atim = status->st_ctim = status->st_mtim;
}

void inode_stat_as_told(const struct mount *mount, const struct inode *inode, struct stat *status)
{
    *status = (struct stat){.st_mode = S_IFREG | (inode->told_writable ? 0666 : 0444),
                            .st_nlink = 1,
                            .st_size = inode->told_size,
                            .st_blocks = (blkcnt_t)pieces(inode->told_size, STAT_BLOCK),
                            .st_mtim = {.tv_sec = inode->told_mtime}};
    stat_finish(mount, inode, status);
}

int inode_stat(struct mount *mount, struct inode *inode, struct stat *status)
{
    int result = 0;

    /* One link for folders too, which tells `find` that their subfolders are not counted. */
    *status = (struct stat){.st_nlink = 1};
    if (inode_is_place(inode) && mount->collection) {
        status->st_mode = S_IFDIR | (inode->place->kind == PLACE_IMAGE || !mount->read_only ? 0777 : 0555);
        status->st_mtim = inode->place->stamp.modified;
    } else if (inode->litter) {
        litter_stat(inode, status);
        status->st_blocks = (blkcnt_t)pieces((size_t)status->st_size, STAT_BLOCK);
    } else {
        result = stat_node(mount, inode, status);
    }
    stat_finish(mount, inode, status);
    return result;
}
