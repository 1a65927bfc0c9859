#include "mount/sorting.h"

#include "mount/lifetime.h"
#include "mount/litter.h"
#include "mount/place.h"
#include "mount/status.h"

bool sorting_is_litter(struct node *folder, const char *name, uint64_t size)
{
    struct typed_name typed;
    struct node *node;

    return litter_takes(name, size) && folder_prepare(folder, name, &typed) == 0 &&
           node_lookup(folder, name, &node) == -ENOENT && !folder_awaits(folder, name);
}

int sorting_check_folder(struct node *folder, const char *name)
{
    return litter_is_trash(name) || litter_takes(name, 1)
               ? volume_refuse(node_volume(folder), EPERM,
                               "a desktop's trash, or another folder of its own, is not put on the disk")
               : 0;
}

int sorting_find(fuse_req_t request, struct inode *folder, const char *name, struct node **node,
                 struct inode **litter)
{
    int result = inode_node_for(request, folder, node);

    result = result < 0 ? result : node_lookup(*node, name, node);
    *litter = result == -ENOENT ? litter_find(folder, name) : NULL;
    *node = result == 0 ? *node : NULL;
    return *litter ? 0 : result;
}

static int check_room(const struct mount *mount, struct volume *volume, size_t size)
{
    return litter_room(mount, 1, size) < 0 ? volume_refuse(volume, ENOSPC, LITTER_IS_FULL) : 0;
}

int sorting_make_litter(struct mount *mount, struct inode *folder, const char *name, mode_t mode,
                        struct span bytes, struct inode **inode)
{
    struct place *place = folder->place;
    int result = check_room(mount, place->volume, bytes.size);

    if (litter_find(folder, name)) {
        return volume_refuse(place->volume, EEXIST, "a file has this name");
    }
    if (result == 0) {
        *inode = inode_for_place(folder, place, place->first_number + volume_spare_number(place->volume));
        (*inode)->is_folder = false;
        litter_begin(mount, *inode, name, mode, bytes);
    }
    return result;
}

void sorting_delete(struct mount *mount, struct inode *inode)
{
    if (inode) {
        litter_set_name(inode, NULL);
        inode_forget(mount, inode, 0);
    }
}

void sorting_delete_all(struct mount *mount, struct inode *folder)
{
    if (!folder) {
        return;
    }
    folder->lookups++;
    for (struct inode *child = folder->children, *next; child; child = next) {
        next = child->next;
        sorting_delete(mount, child->litter ? child : NULL);
    }
    folder->lookups--;
}

int sorting_store(struct mount *mount, struct inode *inode, struct node *folder, const char *name,
                  bool replace)
{
    const struct litter *litter = inode->litter;
    struct node *target;

    if (!S_ISREG(litter->mode)) {
        return volume_refuse(node_volume(folder), EPERM, "the disk cannot hold links");
    }
    if (node_lookup(folder, name, &target) == 0 && (!replace || node_open_count(target) > 0)) {
        /* The target is overwritten in place, which one that is open must not be. */
        return volume_refuse(node_volume(folder), replace ? EXDEV : EEXIST, "a file has this name");
    }
    int result = node_put(folder, name, buf_span(&litter->bytes),
                          &(struct put_options){.locked = !(litter->mode & S_IWUSR)}, &target);
    if (result == 0) {
        node_set_time(target, &litter->mtime);
        litter_end(mount, inode);
    }
    return result == -EACCES ? -EPERM : result;
}

int sorting_lift(struct mount *mount, struct inode *inode, const char *name)
{
    struct buf bytes = {0};
    int result = node_read(inode->node, &bytes);

    result = result < 0 ? result : check_room(mount, node_volume(inode->node), bytes.size);
    result = result < 0 ? result : node_remove(inode->node);
    if (result == 0) {
        litter_begin(mount, inode, name, S_IFREG | 0666, buf_span(&bytes));
    }
    buf_free(&bytes);
    return result;
}
