#include "mount/reply.h"

#include "mount/cache.h"
#include "mount/lifetime.h"
#include "mount/place.h"
#include "mount/status.h"

void reply_result(fuse_req_t request, int result)
{
    cache_settle(fuse_req_userdata(request));
    fuse_reply_err(request, -result);
}

void log_outcome(const struct mount *mount, struct inode *inode, const char *name, int result)
{
    /* Tools meet these in their ordinary work, and go on. */
    if (result == 0 || result == -ENOENT || result == -ENOTSUP || result == -EXDEV || !inode->node) {
        return;
    }
    struct volume *volume = inode->place->volume;
    bool read_only = result == -EROFS && mount->read_only;
    bool plain =
        read_only || result == -EPERM || result == -EACCES || result == -ENOTEMPTY || result == -EEXIST;
    const char *why = read_only ? "the mount is read-only" : volume_error(volume);

    name = name ? name : node_name(inode->node);
    volume_log_refusal(volume, name, why);
    if (!plain) {
        place_log(mount, inode->place, *name ? name : NULL, why);
    }
}

void reply_refusal(fuse_req_t request, struct inode *inode, const char *name, int result, const char *why)
{
    if (inode->node) {
        volume_log_refusal(inode->place->volume, name, why);
    }
    reply_result(request, result);
}

void reply_outcome(fuse_req_t request, struct inode *inode, const char *name, int result)
{
    log_outcome(fuse_req_userdata(request), inode, name, result);
    reply_result(request, result);
}

int entry_fill(struct mount *mount, struct inode *folder, const char *name, struct inode *inode,
               struct fuse_entry_param *entry)
{
    *entry = (struct fuse_entry_param){.ino = inode_id(mount, inode)};

    int result = inode_stat(mount, inode, &entry->attr);
    if (result < 0) {
        inode_forget(mount, inode, 0);
        return result;
    }
    inode->lookups++;
    inode->reported = true;
    inode->sized_by_write = false;
    entry->attr_timeout = cache_attribute_time(mount, inode);
    entry->entry_timeout = cache_name_time(mount, folder, name, inode);
    return 0;
}

void reply_entry(fuse_req_t request, struct inode *folder, const char *name, struct inode *inode)
{
    struct mount *mount = fuse_req_userdata(request);
    struct fuse_entry_param entry;

    cache_settle(mount);
    int result = entry_fill(mount, folder, name, inode, &entry);
    if (result < 0) {
        reply_result(request, result);
    } else if (fuse_reply_entry(request, &entry) != 0) {
        inode_forget(mount, inode, 1);
    }
}
