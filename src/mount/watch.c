#include "mount/watch.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "image/habits.h"

enum {
    BUCKETS = 4096,
    EVENTS_AT_ONCE = 256,

    /* Each event goes to every hard link of a file, so further ones are polled. */
    MOST_LINKS = 64,

    /* The user's editors and sync clients draw on the same allowance. */
    SHARE_OF_ALLOWANCE = 4,
    SMALLEST_ALLOWANCE = 8192,

    MOVES = IN_MOVE_SELF | IN_DELETE_SELF,
    WRITERS = IN_OPEN | IN_CLOSE_WRITE,
};

struct watches {
    int fd;
    size_t room;
    struct place *buckets[BUCKETS]; /* by descriptor, which the hard links of a file share */
    struct place **with_news;
    size_t news_count;
};

static size_t allowance(void)
{
    FILE *file = fopen("/proc/sys/fs/inotify/max_user_watches", "re");
    char line[sizeof "2147483647\n"];
    size_t count = file && fgets(line, sizeof line, file) ? strtoul(line, NULL, 10) : SMALLEST_ALLOWANCE;

    if (file) {
        fclose(file);
    }
    return count;
}

struct watches *watches_new(void)
{
    struct watches *watches = mem_alloc(1, sizeof *watches);

    watches->fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    watches->room = watches->fd < 0 ? 0 : allowance() / SHARE_OF_ALLOWANCE;
    return watches;
}

void watches_free(struct watches *watches)
{
    if (watches->fd >= 0) {
        close(watches->fd);
    }
    free(watches->with_news);
    free(watches);
}

static bool is_local(const char *path)
{
    int fd = open(path, O_PATH | O_CLOEXEC);
    bool local = fd >= 0 && !habits_of(fd).caches;

    if (fd >= 0) {
        close(fd);
    }
    return local;
}

/* An image that may be written is open while it matters, and its own writes would be most of the events. */
static uint32_t events_for(const struct mount *mount, const struct place *place)
{
    if (place->kind == PLACE_FOLDER) {
        return MOVES;
    }
    return mount->collection && mount->read_only ? WRITERS | MOVES | IN_MODIFY | IN_ATTRIB : WRITERS;
}

static struct place **bucket_of(struct watches *watches, int descriptor)
{
    return &watches->buckets[(unsigned)descriptor % BUCKETS];
}

static bool has_room_for_link(struct watches *watches, int descriptor)
{
    unsigned links = 0;

    for (const struct place *place = *bucket_of(watches, descriptor); place; place = place->watch.next) {
        links += place->watch.descriptor == descriptor;
    }
    return links < MOST_LINKS;
}

void watch_begin(struct mount *mount, struct place *place)
{
    struct watches *watches = mount->watches;
    const struct place *folder = place->inode->parent ? place->inode->parent->place : NULL;

    if (place->watch.descriptor || place->watch.refused || watches->room == 0) {
        return;
    }
    /* A file's own watch does not hear of a folder above it being moved, or of a link being turned. */
    if (folder && (folder->kind != PLACE_FOLDER || !watch_covers_name(folder) || place->linked)) {
        return;
    }
    bool local = (folder && folder->stamp.device == place->stamp.device) || is_local(place->path);
    int descriptor = local ? inotify_add_watch(watches->fd, place->path, events_for(mount, place)) : -1;
    place->watch.refused = descriptor < 0 || !has_room_for_link(watches, descriptor);
    if (!place->watch.refused) {
        place->watch.descriptor = descriptor;
        place->watch.next = *bucket_of(watches, descriptor);
        *bucket_of(watches, descriptor) = place;
        watches->room--;
    }
}

static void remove_watch(struct watches *watches, struct place *place)
{
    bool shared = false;

    for (struct place **link = bucket_of(watches, place->watch.descriptor); *link;) {
        if (*link == place) {
            *link = place->watch.next;
        } else {
            shared |= (*link)->watch.descriptor == place->watch.descriptor;
            link = &(*link)->watch.next;
        }
    }
    if (!shared) {
        inotify_rm_watch(watches->fd, place->watch.descriptor);
    }
    watches->room++;
}

void watch_end(struct mount *mount, struct place *place)
{
    struct watches *watches = mount->watches;

    if (place->watch.descriptor) {
        remove_watch(watches, place);
    }
    if (place->watch.turn) {
        watches->with_news[place->watch.turn - 1] = NULL;
    }
    place->watch = (struct watch){0};
}

void watch_tell(struct mount *mount, struct place *place, unsigned news)
{
    struct watches *watches = mount->watches;

    place->watch.news |= news;
    if (!place->watch.turn) {
        watches->with_news = mem_grow(watches->with_news, watches->news_count, sizeof(struct place *));
        watches->with_news[watches->news_count++] = place;
        place->watch.turn = watches->news_count;
    }
}

static void take_event(struct mount *mount, const struct inotify_event *event)
{
    if (event->mask & IN_Q_OVERFLOW) {
        watch_tell(mount, mount->root->place, NEWS_WRITTEN);
        return;
    }
    unsigned news = event->mask & IN_OPEN                        ? NEWS_OPENED
                    : event->mask & (IN_MODIFY | IN_CLOSE_WRITE) ? NEWS_WRITTEN
                                                                 : NEWS_MOVED;
    for (struct place *place = *bucket_of(mount->watches, event->wd); place; place = place->watch.next) {
        if (place->watch.descriptor == event->wd) {
            watch_tell(mount, place, news);
        }
    }
}

void watch_listen(struct mount *mount)
{
    /* No event has a name after it, since no folder is asked about its files. */
    uint8_t bytes[EVENTS_AT_ONCE * sizeof(struct inotify_event)];
    struct inotify_event event;

    for (ssize_t size = sizeof bytes; size == sizeof bytes;) {
        size = read(mount->watches->fd, bytes, sizeof bytes);
        for (size_t at = 0; size > 0 && at < (size_t)size; at += sizeof event + event.len) {
            memcpy(&event, bytes + at, sizeof event);
            take_event(mount, &event);
        }
    }
}

void watch_each_with_news(struct mount *mount, void (*heed)(struct mount *mount, struct place *place))
{
    struct watches *watches = mount->watches;
    size_t count = watches->news_count;
    size_t kept = 0;

    for (size_t at = 0; at < watches->news_count; at++) {
        struct place *place = watches->with_news[at];

        if (place && at < count) {
            place->watch.turn = 0;
            heed(mount, place);
        } else if (place) {
            watches->with_news[kept++] = place;
            place->watch.turn = kept;
        }
    }
    watches->news_count = kept;
}

/* The place that is a file or folder of the host: for all that is in a zip file, that file. */
static const struct watch *watch_over(const struct place *place)
{
    while (place->member && place->member[0]) {
        place = place->inode->parent->place;
    }
    return &place->watch;
}

bool watch_covers_name(const struct place *place)
{
    const struct watch *watch = watch_over(place);

    return watch->descriptor && !(watch->news & ~(unsigned)NEWS_OPENED);
}

bool watch_covers_bytes(const struct place *place)
{
    return watch_covers_name(place) && watch_over(place)->company == COMPANY_NONE;
}
