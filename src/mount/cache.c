#include "mount/cache.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mount/deadline.h"
#include "mount/watch.h"

/* For what is dropped when it changes. */
static const double LONG_TIME = 24 * 60 * 60;

/* For what nothing watches. With the housekeeper's round on top, a change still shows within a second. */
static const double SHORT_TIME = 0.7;

enum {
    MAX_MISSES = 32,
    MISS_MILLISECONDS = 2000, /* well past SHORT_TIME, which the kernel counts from when it gets the reply */
    MAX_SPELLINGS_SIZE = 1024,

    /* FUSE_NOTIFY_INC_EPOCH, from Linux 6.16 on. libfuse has no call for it before 3.18. */
    NOTIFY_INCREMENT_EPOCH = 8,
};

/* A name that the kernel has cached as not being there. */
struct miss {
    struct inode *folder;
    char *name;
    struct timespec expiry;
};

/* For the housekeeper to drop: an inode's pages, or a name in it. */
struct drop {
    fuse_ino_t id;
    char *name;
};

struct cache {
    bool can_drop_names;
    bool names_wrong;
    bool dropping;
    struct inode **touched;
    size_t touched_count;
    struct miss misses[MAX_MISSES];
    size_t miss_count;
    struct drop *to_drop;
    size_t to_drop_count;
};

struct cache *cache_new(void)
{
    return mem_alloc(1, sizeof(struct cache));
}

void cache_free(struct cache *cache)
{
    for (size_t i = 0; i < cache->to_drop_count; i++) {
        free(cache->to_drop[i].name);
    }
    free(cache->touched);
    free(cache->to_drop);
    free(cache);
}

/* Drops every cached name at once. Dropping just one needs the lock of its folder, which the caller of the
 * request in hand is holding, so it could only be done after the reply: too late for its next step. */
static bool drop_all_names(struct mount *mount)
{
    struct {
        uint32_t length;
        int32_t code;
        uint64_t unique;
    } notice = {sizeof notice, NOTIFY_INCREMENT_EPOCH, 0};

    /* The tests set this to take, on any kernel, the path of those that refuse the notice. */
    if (getenv("FLOPFS_OLD_KERNEL")) {
        return false;
    }
    return write(fuse_session_fd(mount->session), &notice, sizeof notice) == sizeof notice;
}

void cache_start(struct mount *mount)
{
    mount->cache->can_drop_names = drop_all_names(mount);
}

void cache_touch(struct mount *mount, struct inode *inode)
{
    struct cache *cache = mount->cache;

    if (!inode->touched) {
        inode->touched = true;
        cache->touched = mem_grow(cache->touched, cache->touched_count, sizeof(struct inode *));
        cache->touched[cache->touched_count++] = inode;
    }
}

void cache_outdate_all(struct mount *mount, struct inode *inode)
{
    inode->stale |= !inode->is_folder;
    cache_touch(mount, inode);
    for (struct inode *child = inode->children; child; child = child->next) {
        cache_outdate_all(mount, child);
    }
}

void cache_outdate_name(struct mount *mount, struct inode *inode)
{
    cache_touch(mount, inode);
    mount->cache->names_wrong = true;
}

static void on_changed(void *context, struct node *node)
{
    cache_touch(context, node_owner(node));
}

static void on_reloaded(void *context)
{
    ((struct mount *)context)->cache->names_wrong = true;
}

struct volume_watcher cache_watcher(struct mount *mount)
{
    return (struct volume_watcher){on_changed, on_reloaded, mount};
}

bool cache_rests_on_watches(const struct mount *mount)
{
    return mount->collection && mount->read_only;
}

double cache_attribute_time(const struct mount *mount, const struct inode *inode)
{
    const struct place *place = inode->place;

    if (!cache_rests_on_watches(mount)) {
        return mount->collection ? SHORT_TIME : LONG_TIME;
    }
    /* A folder's time is what tells the kernel that its listing has changed. */
    bool covered =
        place->kind != PLACE_FOLDER &&
        (inode_is_place(inode) && !place->member ? watch_covers_name(place) : watch_covers_bytes(place));
    return covered ? LONG_TIME : SHORT_TIME;
}

static char *find_spelling(const struct inode *inode, const char *name)
{
    size_t length = strlen(name);

    for (char *at = inode->spellings; at && *at; at = strchr(at, '/') + 1) {
        if (strncmp(at, name, length) == 0 && at[length] == '/') {
            return at;
        }
    }
    return NULL;
}

static bool add_spelling(struct inode *inode, const char *name)
{
    size_t old = inode->spellings ? strlen(inode->spellings) : 0;
    size_t length = strlen(name);

    if (find_spelling(inode, name)) {
        return true;
    }
    if (old > MAX_SPELLINGS_SIZE) {
        return false;
    }
    inode->spellings = mem_resize(inode->spellings, old + length + sizeof "/");
    memcpy(stpcpy(inode->spellings + old, name), "/", sizeof "/");
    return true;
}

static void remove_miss(struct cache *cache, size_t index)
{
    free(cache->misses[index].name);
    cache->misses[index] = cache->misses[--cache->miss_count];
}

static bool add_miss(struct cache *cache, struct inode *folder, const char *name)
{
    for (size_t i = cache->miss_count; i-- > 0;) {
        if (deadline_has_passed(cache->misses[i].expiry)) {
            remove_miss(cache, i);
        }
    }
    if (cache->miss_count == MAX_MISSES) {
        return false;
    }
    cache->misses[cache->miss_count++] =
        (struct miss){folder, mem_string(name), deadline_in(MISS_MILLISECONDS)};
    return true;
}

/* An old kernel drops names only one by one, and a folder that has lost its name is lost to getcwd(). */
static double watched_name_time(struct mount *mount, const char *name, struct inode *inode)
{
    if (!inode || cache_attribute_time(mount, inode) <= SHORT_TIME) {
        return SHORT_TIME;
    }
    return mount->cache->can_drop_names || (!inode->is_folder && strcmp(name, node_name(inode->node)) == 0 &&
                                            add_spelling(inode, name))
               ? LONG_TIME
               : SHORT_TIME;
}

double cache_name_time(struct mount *mount, struct inode *folder, const char *name, struct inode *inode)
{
    if (cache_rests_on_watches(mount)) {
        return watched_name_time(mount, name, inode);
    }
    if (inode_is_outside(folder)) {
        return SHORT_TIME;
    }
    if (inode && inode->litter) {
        return 0;
    }
    if (mount->read_only) {
        return mount->cache->can_drop_names ? LONG_TIME : SHORT_TIME;
    }
    /* Any change may alter what the hidden folders hold, so their names are asked for each time. */
    if (!mount->cache->can_drop_names ||
        node_view(folder->node) != node_view(volume_root(node_volume(folder->node)))) {
        return 0;
    }
    if (!inode) {
        return add_miss(mount->cache, folder, name) ? SHORT_TIME : 0;
    }
    if (inode->named_by_type) {
        /* Each use of each of its names has to be seen from now on. */
        if (inode->spellings && inode->spellings[0]) {
            inode->spellings[0] = 0;
            drop_all_names(mount);
        }
        return 0;
    }
    return !node_name_states_type(inode->node, name) && add_spelling(inode, name)
               ? cache_attribute_time(mount, inode)
               : 0;
}

void cache_name_dropped(struct mount *mount, struct inode *folder, const char *name, struct inode *inode)
{
    struct cache *cache = mount->cache;
    char *spelling = inode ? find_spelling(inode, name) : NULL;

    if (spelling) {
        const char *rest = strchr(spelling, '/') + 1;

        memmove(spelling, rest, strlen(rest) + 1);
    }
    for (size_t i = cache->miss_count; i-- > 0;) {
        if (cache->misses[i].folder == folder && strcmp(cache->misses[i].name, name) == 0) {
            remove_miss(cache, i);
        }
    }
}

void cache_name_removed(struct mount *mount, struct inode *folder, const char *name, struct inode *inode)
{
    cache_name_dropped(mount, folder, name, inode);
    if (inode && !inode->is_folder && node_open_count(inode->node) == 0) {
        inode->reported = false;
    }
}

void cache_name_moved(struct mount *mount, struct inode *inode, const char *name, struct inode *folder,
                      const char *new_name)
{
    cache_name_dropped(mount, inode->parent, name, inode);
    cache_name_dropped(mount, folder, new_name, NULL);
    if ((folder != inode->parent && inode->spellings && inode->spellings[0]) ||
        !add_spelling(inode, new_name)) {
        mount->cache->names_wrong = true;
    }
    cache_touch(mount, inode);
}

void cache_forget(struct mount *mount, struct inode *inode)
{
    struct cache *cache = mount->cache;

    for (size_t i = cache->miss_count; i-- > 0;) {
        if (cache->misses[i].folder == inode) {
            remove_miss(cache, i);
        }
    }
    for (size_t i = cache->touched_count; inode->touched && i-- > 0;) {
        if (cache->touched[i] == inode) {
            cache->touched[i] = cache->touched[--cache->touched_count];
        }
    }
    free(inode->spellings);
}

/* Whether every name that the kernel has for the inode still reaches it. */
static bool spellings_hold(struct inode *inode)
{
    bool hold = true;

    for (char *name = inode->spellings; name && *name && hold;) {
        char *end = strchr(name, '/');
        struct node *found;

        *end = 0;
        hold = inode->node && inode->parent->node && node_lookup(inode->parent->node, name, &found) == 0 &&
               found == inode->node && !node_name_states_type(found, name);
        *end = '/';
        name = end + 1;
    }
    return hold;
}

static bool misses_hold(const struct cache *cache, const struct inode *folder)
{
    struct node *found;

    for (size_t i = 0; i < cache->miss_count && folder->node; i++) {
        if (cache->misses[i].folder == folder &&
            node_lookup(folder->node, cache->misses[i].name, &found) == 0) {
            return false;
        }
    }
    return true;
}

static void drop_later(struct mount *mount, struct drop drop)
{
    struct cache *cache = mount->cache;

    cache->to_drop = mem_grow(cache->to_drop, cache->to_drop_count, sizeof *cache->to_drop);
    cache->to_drop[cache->to_drop_count++] = drop;
    pthread_cond_signal(&mount->chores);
}

static void drop_spellings_later(struct mount *mount, struct inode *inode)
{
    char *rest = NULL;

    for (char *name = strtok_r(inode->spellings, "/", &rest); name; name = strtok_r(NULL, "/", &rest)) {
        drop_later(mount, (struct drop){inode_id(mount, inode->parent), mem_string(name)});
    }
    inode->spellings[0] = 0;
}

static void settle_inode(struct mount *mount, struct inode *inode)
{
    struct cache *cache = mount->cache;
    bool open = inode->node && node_open_count(inode->node) > inode->sole_writer;

    if (mount->read_only && inode->spellings) {
        drop_spellings_later(mount, inode);
    }
    if (inode_is_orphan(mount, inode)) {
        /* What the kernel has of it stays true; only its name has to find the new file. */
        cache->names_wrong = true;
        return;
    }
    if (!spellings_hold(inode)) {
        inode->spellings[0] = 0;
        cache->names_wrong = true;
    }
    cache->names_wrong |= inode->is_folder && !misses_hold(cache, inode);
    if (!inode->is_folder && (open || mount->opens_unseen)) {
        cache_drop_later(mount, inode);
    }
    inode->pages_stale = true;
    inode->fetched = inode->broken = false;
    inode_drop_copy(inode);
    if (inode->reported || inode->listed) {
        /* A negative offset leaves the pages alone. Those of a listing are never locked across a request. */
        fuse_lowlevel_notify_inval_inode(mount->session, inode_id(mount, inode), inode->listed ? 0 : -1, 0);
    }
    inode->listed = false;
    inode->reported = false;
}

void cache_settle(struct mount *mount)
{
    struct cache *cache = mount->cache;

    while (cache->touched_count > 0) {
        struct inode *inode = cache->touched[--cache->touched_count];

        settle_inode(mount, inode);
        inode->touched = false;
    }
    if (cache->names_wrong) {
        drop_all_names(mount);
        cache->names_wrong = false;
        while (cache->miss_count > 0) {
            remove_miss(cache, 0);
        }
    }
}

void cache_drop_later(struct mount *mount, struct inode *inode)
{
    struct cache *cache = mount->cache;
    fuse_ino_t id = inode_id(mount, inode);
    const struct drop *last = cache->to_drop_count > 0 ? &cache->to_drop[cache->to_drop_count - 1] : NULL;

    if (!last || last->id != id || last->name) {
        drop_later(mount, (struct drop){id, NULL});
    }
}

bool cache_drop_next(struct mount *mount)
{
    struct cache *cache = mount->cache;

    if (cache->to_drop_count == 0) {
        return false;
    }
    struct drop drop = cache->to_drop[--cache->to_drop_count];
    cache->dropping = true;
    pthread_mutex_unlock(&mount->lock);
    if (drop.name) {
        fuse_lowlevel_notify_inval_entry(mount->session, drop.id, drop.name, strlen(drop.name));
    } else {
        fuse_lowlevel_notify_inval_inode(mount->session, drop.id, 0, 0);
    }
    free(drop.name);
    pthread_mutex_lock(&mount->lock);
    cache->dropping = false;
    return true;
}

bool cache_is_dropping(const struct mount *mount)
{
    return mount->cache->dropping || mount->cache->to_drop_count > 0;
}
