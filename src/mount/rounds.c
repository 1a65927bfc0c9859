#include "mount/rounds.h"

#include "mount/cache.h"
#include "mount/scouts.h"
#include "mount/shelf.h"
#include "mount/watch.h"

/* Takes back what the kernel was told to keep for long, of a place and of all the places in it. */
static void distrust(struct mount *mount, struct place *place, bool written)
{
    watch_end(mount, place);
    if (cache_rests_on_watches(mount)) {
        shelf_refresh(mount, place);
        cache_outdate_name(mount, place->inode);
        if (place->kind == PLACE_IMAGE) {
            shelf_doubt(mount, place, written);
        }
    }
    for (struct inode *child = place->inode->children; child && place->kind != PLACE_IMAGE;
         child = child->next) {
        distrust(mount, child->place, written);
    }
}

static void heed(struct mount *mount, struct place *place)
{
    if (place->watch.news & ~(unsigned)NEWS_OPENED) {
        distrust(mount, place, place->watch.news & NEWS_WRITTEN);
    } else if (place->watch.news) {
        shelf_seek_company(mount, place);
    }
}

void rounds_make(struct mount *mount)
{
    struct place *root = mount->root->place;

    /* Nothing watches the folders above it. */
    if (mount->collection && root->watch.descriptor) {
        shelf_refresh(mount, root);
    }
    watch_listen(mount);
    watch_each_with_news(mount, heed);
    shelf_watch(mount, root);
    scouts_tend(mount);
    shelf_tend(mount);
    cache_settle(mount);
}
