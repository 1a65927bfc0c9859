/* Keeping the kernel's caches of names, attributes, listings and bytes true, so that they can last long.
 *
 * The kernel follows a change that it asked for, but only under the name that it used. What it cannot know is
 * that FOO went with foo, that closing a file in `.text/` changed one in the root, or that an emulator wrote
 * to the image. So the volume reports each node that changes, and before the reply goes out, cache_settle()
 * drops whatever the kernel has wrong. */
#ifndef FLOP_MOUNT_CACHE_H
#define FLOP_MOUNT_CACHE_H

#include "mount/inode.h"

struct cache *cache_new(void);
void cache_free(struct cache *cache);

/* Finds out what the kernel can do. For just after its first request, which sets up the connection. */
void cache_start(struct mount *mount);

/* What a volume of this mount reports to. */
struct volume_watcher cache_watcher(struct mount *mount);

/* Whether the kernel may keep things for long also of images that are closed, as far as they are watched. */
bool cache_rests_on_watches(const struct mount *mount);

/* How many seconds the kernel may keep the inode's attributes. */
double cache_attribute_time(const struct mount *mount, const struct inode *inode);

/* How long it may keep this name for the inode, or with NULL, for nothing. The name is noted as cached. */
double cache_name_time(struct mount *mount, struct inode *folder, const char *name, struct inode *inode);

/* The kernel itself is about to drop what it has under the name: for the inode, or with NULL, for nothing. */
void cache_name_dropped(struct mount *mount, struct inode *folder, const char *name, struct inode *inode);

/* The same for a request that has deleted the file, which the kernel need not be told. */
void cache_name_removed(struct mount *mount, struct inode *folder, const char *name, struct inode *inode);

/* The kernel is about to move one of the inode's names. Call this before the inode is moved. */
void cache_name_moved(struct mount *mount, struct inode *inode, const char *name, struct inode *folder,
                      const char *new_name);

void cache_touch(struct mount *mount, struct inode *inode);
void cache_forget(struct mount *mount, struct inode *inode);
void cache_settle(struct mount *mount);

/* The image has changed while it was closed. Its files go stale, so that the kernel gets new inodes for them,
 * with no old bytes; its folders stay, since one may be a shell's. */
void cache_outdate_all(struct mount *mount, struct inode *inode);

/* A place's name may no longer reach it, and its attributes may have changed. */
void cache_outdate_name(struct mount *mount, struct inode *inode);

/* Has the housekeeper drop the inode's bytes or listing. The thread that serves requests must not drop bytes
 * itself: the kernel would wait for a page that is locked until that same thread answers a read. */
void cache_drop_later(struct mount *mount, struct inode *inode);

/* Whether the housekeeper has any of that to do, or is doing it. */
bool cache_is_dropping(const struct mount *mount);

/* For the housekeeper: drops one inode's bytes or name, letting go of the lock meanwhile. False if none
 * waits. */
bool cache_drop_next(struct mount *mount);

#endif
