/* The request to rename: on a disk, between disks, and into or out of litter. */
#include <stdio.h>

#include "mount/cache.h"
#include "mount/lifetime.h"
#include "mount/litter.h"
#include "mount/operations.h"
#include "mount/reply.h"
#include "mount/sorting.h"
#include "mount/status.h"

#ifndef RENAME_NOREPLACE
#define RENAME_NOREPLACE 1 /* Linux's value, which musl's headers lack */
#endif

/* The kernel gives the old name's inode the new name, so that inode must become whatever the name now is. */
static void follow_rename(struct mount *mount, struct inode *inode, const char *name, struct inode *folder,
                          const char *new_name)
{
    struct node *node = NULL;

    cache_name_moved(mount, inode, name, folder, new_name);
    if (node_lookup(folder->node, new_name, &node) < 0) {
        node = inode->node;
    }
    struct inode *other = node ? node_owner(node) : NULL;
    if (other && other != inode) {
        /* Litter, or a move from another image, has overwritten the file in place. */
        inode_move(mount, other, other->parent, NULL);
        cache_touch(mount, other);
    }
    inode_move(mount, inode, folder, node);
}

struct renaming {
    struct mount *mount;
    struct inode *from;
    struct inode *to;
    const char *name;
    const char *new_name;
    struct node *node;   /* NULL for litter */
    struct inode *inode; /* NULL if the kernel has none */
    bool replace;
};

/* Litter stays litter under such a name, and a tool's temporary file becomes it. A file of the user's stays
 * on the disk, whatever it is called. */
static bool ends_as_litter(const struct renaming *renaming)
{
    struct node *node = renaming->node;
    struct stat status;

    return renaming->inode && (!node || node_is_temporary(node)) && litter_takes(renaming->new_name, 0) &&
           inode_stat(renaming->mount, renaming->inode, &status) == 0 &&
           sorting_is_litter(renaming->to->node, renaming->new_name, (uint64_t)status.st_size);
}

static int rename_in_memory(const struct renaming *renaming)
{
    struct mount *mount = renaming->mount;
    struct inode *inode = renaming->inode;
    int result = renaming->node ? sorting_lift(mount, inode, renaming->new_name) : 0;

    if (result == 0) {
        litter_set_name(inode, renaming->new_name);
        cache_name_moved(mount, inode, renaming->name, renaming->to, renaming->new_name);
        files_follow(mount, inode);
        inode_move(mount, inode, renaming->to, NULL);
    }
    return result;
}

static int rename_on_disk(const struct renaming *renaming)
{
    struct mount *mount = renaming->mount;
    struct node *node = renaming->node;
    struct node *folder = renaming->to->node;
    const char *name = renaming->new_name;
    struct node *target;
    struct inode *replaced = node_lookup(folder, name, &target) == 0 ? node_owner(target) : NULL;
    int result = node && node_is_folder(node) ? sorting_check_folder(folder, name) : 0;

    if (!node) {
        result = sorting_store(mount, renaming->inode, folder, name, renaming->replace);
    } else if (result == 0) {
        result = (renaming->from->place == renaming->to->place ? node_rename : node_transfer)(
            node, folder, name, renaming->replace);
    }
    if (result == 0 && renaming->inode) {
        cache_name_dropped(mount, renaming->to, name, replaced);
        follow_rename(mount, renaming->inode, renaming->name, renaming->to, name);
        files_follow(mount, renaming->inode);
    }
    return result;
}

static void on_rename(fuse_req_t request, fuse_ino_t parent, const char *name, fuse_ino_t new_parent,
                      const char *new_name, unsigned flags)
{
    struct mount *mount = fuse_req_userdata(request);
    struct renaming renaming = {mount,    inode_of(mount, parent), inode_of(mount, new_parent), name,
                                new_name, .replace = flags == 0};
    struct node *folder;

    if (flags & ~(unsigned)RENAME_NOREPLACE) {
        reply_refusal(request, renaming.from, name, -EINVAL, "two files cannot be exchanged in one step");
        return;
    }
    int result = sorting_find(request, renaming.from, name, &renaming.node, &renaming.inode);
    result = result < 0 ? result : inode_node_for(request, renaming.to, &folder);
    if (result == 0) {
        struct inode *in_the_way = litter_find(renaming.to, new_name);

        renaming.inode = renaming.node ? node_owner(renaming.node) : renaming.inode;
        result = (ends_as_litter(&renaming) ? rename_in_memory : rename_on_disk)(&renaming);
        sorting_delete(mount, result == 0 && in_the_way != renaming.inode ? in_the_way : NULL);
    }
    if (result < 0) {
        /* The old name may be an editor's, which says nothing to the user. */
        struct buf both = {0};

        buf_printf(&both, "%s -> %s", name, new_name);
        log_outcome(mount, renaming.from, buf_text(&both), result);
        buf_free(&both);
    }
    reply_result(request, result);
}

void renaming_operations(struct fuse_lowlevel_ops *operations)
{
    operations->rename = on_rename;
}
