#include "mount/lifetime.h"

#include <stdlib.h>

#include "mount/cache.h"
#include "mount/listing.h"
#include "mount/litter.h"
#include "mount/scouts.h"
#include "mount/shelf.h"
#include "mount/watch.h"

static void place_free(struct mount *mount, struct place *place)
{
    place_disown(place);
    place->lapsed = false;
    shelf_close(mount, place);
    watch_end(mount, place);
    listing_forget(mount, place);
    aliases_free(&place->aliases);
    buf_free(&place->keepsake);
    free(place->path);
    free(place->member);
    free(place);
}

static void release(struct mount *mount, struct inode *inode)
{
    if (inode_is_place(inode)) {
        place_free(mount, inode->place);
    }
    litter_end(mount, inode);
    cache_forget(mount, inode);
    inode_free(inode);
}

/* An image whose names or times may be kept nowhere else has to stay when the kernel has forgotten it. */
static bool keeps_memory(struct mount *mount, const struct inode *inode)
{
    struct place *place = inode->place;

    if (!inode_is_place(inode)) {
        return false;
    }
    scouts_recall(mount, place);
    return place->aliases.count > 0 || place->keepsake.size > 0 || place->writing;
}

void inode_forget(struct mount *mount, struct inode *inode, uint64_t lookups)
{
    inode->lookups -= MIN(lookups, inode->lookups);
    while (inode->parent && inode->lookups == 0 && !inode->children && !keeps_memory(mount, inode)) {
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

void inode_move(struct mount *mount, struct inode *inode, struct inode *parent, struct node *node)
{
    struct inode *old_parent = inode->parent;

    inode_relink(inode, parent, node);
    inode_forget(mount, old_parent, 0);
}
