/* What the kernel knows by number. An inode's id is its address. */
#include "mount/inode.h"

#include <stddef.h>
#include <stdlib.h>

#include "mount/numbers.h"
#include "mount/place.h"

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

void inode_relink(struct inode *inode, struct inode *parent, struct node *node)
{
    unlink_from_parent(inode);
    link_to(inode, parent);
    inode->place = parent->place;
    bind(inode, node);
}

struct inode *inode_younger(const struct inode *inode)
{
    if (!inode->parent || inode->link == &inode->parent->children) {
        return NULL;
    }
    return (struct inode *)(void *)((char *)inode->link - offsetof(struct inode, next));
}

bool inode_is_place(const struct inode *inode)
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

void inode_free(struct inode *inode)
{
    bind(inode, NULL);
    if (inode->parent) {
        unlink_from_parent(inode);
    }
    inode_drop_copy(inode);
    free(inode->last_name);
    free(inode);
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

bool inode_is_outside(const struct inode *inode)
{
    return inode->place->kind != PLACE_IMAGE;
}

bool inode_is_orphan(const struct mount *mount, const struct inode *inode)
{
    return mount->opens_unseen && !inode->is_folder &&
           (inode->node ? node_is_gone(inode->node) : inode->stale);
}
