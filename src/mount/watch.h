/* Hearing from the host, through inotify, that a place's file or folder has been opened, written or moved.
 *
 * Each file has a watch of its own, which hears of it under all its names. A place has none if it was reached
 * through a link, lies on a host that caches, or finds the watches used up; it is then polled. */
#ifndef FLOP_MOUNT_WATCH_H
#define FLOP_MOUNT_WATCH_H

#include "mount/place.h"

struct watches *watches_new(void);
void watches_free(struct watches *watches);

/* Starts watching, if that is possible and has not been done. Call it before the file is read. */
void watch_begin(struct mount *mount, struct place *place);
void watch_end(struct mount *mount, struct place *place);

/* Takes in what the host has said, as each place's `watch.news`. */
void watch_listen(struct mount *mount);

/* Adds news that was learnt another way. */
void watch_tell(struct mount *mount, struct place *place, unsigned news);

/* News that comes meanwhile waits for the next call, so that no program can keep this one from ending. */
void watch_each_with_news(struct mount *mount, void (*heed)(struct mount *mount, struct place *place));

/* Whether there will be news if the place's name, size or times change. */
bool watch_covers_name(const struct place *place);

/* And if any byte of it does. */
bool watch_covers_bytes(const struct place *place);

#endif
