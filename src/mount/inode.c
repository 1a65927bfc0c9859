/* What the kernel knows by number. An inode's id is its address. */
#include "mount/inode.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "mount/cache.h"
#include "mount/numbers.h"
#include "mount/place.h"
#include "mount/shelf.h"

enum {
    STAT_BLOCK = 512,
    PREFERRED_BLOCK = 4096,
};

struct inode *inode_of(const struct mount *mount, fuse_ino_t id)
{
    return id == FUSE_ROOT_ID ? mount->root
                              : (struct inode *)(uintptr_t)id; // NOLINT(performance-no-int-to-ptr)
}

fuse_ino_t inode_id(const struct mount *mount, const struct inode *inode)
{
    return inode == mount->root ? FUSE_ROOT_ID : (uintptr_t)inode;
}

uint64_t inode_number(const struct mount *mount, const struct inode *inode)
{
    return mount->collection ? numbers_shorten(mount->numbers, inode->number) : inode->number;
}

static void link_to(struct inode *inode, struct inode *parent)
{
    inode->parent = parent;
    inode->next = parent->children;
    inode->link = &parent->children;
    if (inode->next) {
        inode->next->link = &inode->next;
    }
    parent->children = inode;
}

static void unlink_from_parent(struct inode *inode)
{
    *inode->link = inode->next;
    if (inode->next) {
        inode->next->link = inode->link;
    }
}

static void bind(struct inode *inode, struct node *node)
{
    if (inode->node) {
        node_set_owner(inode->node, NULL);
    }
    inode->node = node;
    if (node) {
        node_set_owner(node, inode);
        free(inode->last_name);
        inode->last_name = NULL;
    }
}

struct inode *inode_for_place(struct inode *parent, struct place *place, uint64_t number)
{
    struct inode *inode = mem_alloc(1, sizeof *inode);

    inode->place = place;
    inode->number = number;
    inode->is_folder = true;
    if (parent) {
        link_to(inode, parent);
    }
    return inode;
}

struct inode *inode_for_node(struct inode *parent, struct node *node)
{
    struct inode *inode = node_owner(node);

    if (!inode) {
        inode = inode_for_place(parent, parent->place, parent->place->first_number + node_number(node));
        inode->is_folder = node_is_folder(node);
        bind(inode, node);
    }
    return inode;
}

void inode_move(struct mount *mount, struct inode *inode, struct inode *parent, struct node *node)
{
    struct inode *old_parent = inode->parent;

    unlink_from_parent(inode);
    link_to(inode, parent);
    inode->place = parent->place;
    bind(inode, node);
    inode_forget(mount, old_parent, 0);
}

static bool is_place(const struct inode *inode)
{
    return inode->place->inode == inode;
}

void inode_drop_copy(struct inode *inode)
{
    if (inode->copy) {
        buf_free(inode->copy);
    }
    free(inode->copy);
    inode->copy = NULL;
}

static void release(struct mount *mount, struct inode *inode)
{
    if (is_place(inode)) {
        place_free(mount, inode->place);
    }
    bind(inode, NULL);
    cache_forget(mount, inode);
    if (inode->parent) {
        unlink_from_parent(inode);
    }
    inode_drop_copy(inode);
    free(inode->last_name);
    free(inode);
}

void inode_forget(struct mount *mount, struct inode *inode, uint64_t lookups)
{
    inode->lookups -= MIN(lookups, inode->lookups);
    while (inode->parent && inode->lookups == 0 && !inode->children &&
           !(is_place(inode) && place_is_needed(inode->place))) {
        struct inode *parent = inode->parent;

        release(mount, inode);
        inode = parent;
    }
}

void inode_free_all(struct mount *mount, struct inode *inode)
{
    for (struct inode *child = inode->children, *next; child; child = next) {
        next = child->next;
        inode_free_all(mount, child);
    }
    release(mount, inode);
}

void inode_detach_all(const struct mount *mount, struct inode *inode)
{
    for (struct inode *child = inode->children; child; child = child->next) {
        inode_detach_all(mount, child);
    }
    if (inode->node) {
        inode->key = node_key(inode->node);
        inode->stale = node_is_gone(inode->node);
        inode->last_name =
            mount->opens_unseen && !inode->is_folder ? mem_string(node_name(inode->node)) : NULL;
        bind(inode, NULL);
    }
}

void inode_attach_all(struct inode *inode, struct node *node)
{
    bind(inode, node);
    inode->stale = !node;
    for (struct inode *child = inode->children; child; child = child->next) {
        struct node *found = node && !child->stale ? node_find(node, child->key) : NULL;

        inode_attach_all(child, found && node_is_folder(found) == child->is_folder ? found : NULL);
    }
}

void inode_outdate_all(struct mount *mount, struct inode *inode)
{
    inode->stale |= !inode->is_folder;
    cache_touch(mount, inode);
    for (struct inode *child = inode->children; child; child = child->next) {
        inode_outdate_all(mount, child);
    }
}

bool inode_is_outside(const struct inode *inode)
{
    return inode->place->kind != PLACE_IMAGE;
}

bool inode_is_orphan(const struct mount *mount, const struct inode *inode)
{
    return mount->opens_unseen && !inode->is_folder &&
           (inode->node ? node_is_gone(inode->node) : inode->stale);
}

int inode_node(struct mount *mount, struct inode *inode, bool writing, struct node **node)
{
    if (writing && mount->read_only) {
        return -EROFS;
    }
    if (inode_is_outside(inode)) {
        return -EPERM;
    }
    int result = shelf_use(mount, inode->place, writing);
    *node = inode->node;
    return result == 0 && !*node ? -ESTALE : result;
}

static void stat_place(struct mount *mount, struct inode *inode, struct stat *status)
{
    status->st_mode = S_IFDIR | (inode->place->kind == PLACE_IMAGE || !mount->read_only ? 0777 : 0555);
    status->st_mtim = inode->place->stamp.modified;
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
    status->st_mtime = facts.mtime;
    if (facts.damaged && facts.size == 0 && mount->opens_unseen) {
        /* The kernel would not ask to read an empty file, and so would never hear that it is broken. */
        status->st_size = 1;
    }
    inode->told = (struct told){facts.mtime, (uint32_t)status->st_size, facts.writable};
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
    *status = (struct stat){.st_mode = S_IFREG | (inode->told.writable ? 0666 : 0444),
                            .st_nlink = 1,
                            .st_size = inode->told.size,
                            .st_blocks = (blkcnt_t)pieces(inode->told.size, STAT_BLOCK),
                            .st_mtim = {.tv_sec = inode->told.mtime}};
    stat_finish(mount, inode, status);
}

int inode_stat(struct mount *mount, struct inode *inode, struct stat *status)
{
    int result = 0;

    /* One link for folders too, which tells `find` that their subfolders are not counted. */
    *status = (struct stat){.st_nlink = 1};
    if (is_place(inode) && mount->collection) {
        stat_place(mount, inode, status);
    } else {
        result = stat_node(mount, inode, status);
    }
    stat_finish(mount, inode, status);
    return result;
}
