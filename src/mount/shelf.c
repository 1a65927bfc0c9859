#include "mount/shelf.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "image/host.h"
#include "mount/cache.h"
#include "mount/listing.h"
#include "mount/scouts.h"
#include "mount/watch.h"

enum {
    MAX_OPEN = 32,
    MAX_BYTES = 16 << 20,
    OPENED_AHEAD = 16,

    /* After this many idle rounds of shelf_tend(), an image is closed and free for another writer. */
    IDLE_ROUNDS = 20,

    /* More than the nodes that one opening of an image will number. */
    NUMBERS_PER_OPENING = 1 << 30,
};

struct slot {
    struct place *place;
    size_t bytes;
    unsigned idle;
};

/* The most recently used comes last. */
struct shelf {
    struct slot *slots;
    size_t count;
    size_t bytes;
    uint64_t last_reopened; /* its inode's number */
};

struct shelf *shelf_new(void)
{
    return mem_alloc(1, sizeof(struct shelf));
}

void shelf_free(struct shelf *shelf)
{
    free(shelf->slots);
    free(shelf);
}

static struct slot take_out(struct shelf *shelf, const struct place *place)
{
    size_t at = shelf->count - 1;

    while (shelf->slots[at].place != place) {
        at--;
    }
    struct slot slot = shelf->slots[at];
    memmove(&shelf->slots[at], &shelf->slots[at + 1], (--shelf->count - at) * sizeof slot);
    shelf->bytes -= slot.bytes;
    return slot;
}

static void put_in(struct shelf *shelf, struct place *place, size_t bytes)
{
    shelf->slots = mem_grow(shelf->slots, shelf->count, sizeof *shelf->slots);
    shelf->slots[shelf->count++] = (struct slot){place, bytes, 0};
    shelf->bytes += bytes;
}

static void outdate(struct mount *mount, struct place *place)
{
    cache_outdate_all(mount, place->inode);
    place->reopened = place->lapsed = place->damaged = false;
}

void shelf_close(struct mount *mount, struct place *place)
{
    scouts_recall(mount, place);
    if (!place->volume) {
        return;
    }
    if (place->writing) {
        /* The mount's own writes must not look like another program's when the image is next opened. */
        volume_flush(place->volume);
        path_stamp(place->path, mount->device, &place->stamp);
        volume_poll(place->volume);
        place->first_number += NUMBERS_PER_OPENING;
    }
    take_out(mount->shelf, place);
    inode_detach_all(mount, place->inode);
    if (mount->read_only) {
        scouts_dispose(mount, place->volume);
    } else {
        volume_close(place->volume);
    }
    place->volume = NULL;
    place->writing = false;
    place->reopened |= place->inode->children != NULL;
    if (place->lapsed) {
        outdate(mount, place);
    }
}

void shelf_doubt(struct mount *mount, struct place *place, bool written)
{
    /* Polling compares only what has been read since the image was opened. */
    place->lapsed = place->volume && !place->member && !(written && place->reopened);
    if (!place->lapsed) {
        shelf_close(mount, place);
        outdate(mount, place);
    }
}

void shelf_seek_company(struct mount *mount, struct place *place)
{
    struct watch *watch = &place->watch;
    struct stat status;

    if (!watch->descriptor) {
        return;
    }
    int fd = place->volume ? -1 : host_open(place->path, O_RDONLY, &status, NULL);
    /* Whoever has opened it so far, this mount included, is either found now or is heard to close it. */
    watch_listen(mount);
    watch->news &= ~(unsigned)NEWS_OPENED;
    enum company company = place->volume ? volume_company(place->volume)
                           : fd >= 0     ? company_of(fd)
                                         : COMPANY_UNKNOWN;
    if (fd >= 0) {
        close(fd);
    }
    if (company != watch->company &&
        (watch->company == COMPANY_NONE || (company == COMPANY_SOME && place->reopened))) {
        watch_tell(mount, place, NEWS_WRITTEN);
    }
    watch->company = company;
    if (cache_rests_on_watches(mount) && place->volume) {
        place->lapsed = company == COMPANY_SOME || (place->lapsed && !watch_covers_bytes(place));
    }
}

void shelf_watch(struct mount *mount, struct place *place)
{
    if (!place->watch.descriptor && !place->volume) {
        watch_begin(mount, place);
        if (place->kind == PLACE_ZIP) {
            shelf_seek_company(mount, place);
        }
    }
}

/* The `spared` most recently used stay in any case. */
static void make_room(struct mount *mount, size_t spared)
{
    struct shelf *shelf = mount->shelf;

    for (size_t at = 0;
         at + spared < shelf->count && (shelf->count > MAX_OPEN || shelf->bytes > MAX_BYTES);) {
        if (volume_has_handles(shelf->slots[at].place->volume)) {
            at++;
        } else {
            shelf_close(mount, shelf->slots[at].place);
        }
    }
}

static int open_member(struct mount *mount, struct place *place, const struct volume_options *options,
                       struct error *error)
{
    struct archive *archive = listing_archive(mount, place, error);
    struct image *image;
    size_t index;

    if (!archive) {
        return -EIO;
    }
    if (!listing_find_member(archive, place->member, &index)) {
        return fail(error, ENOENT, "it is no longer in the zip file");
    }
    int result = archive_image(archive, index, &image, error);
    return result < 0 ? result : volume_adopt(image, options, &place->volume, error);
}

static struct volume_options options_for(struct mount *mount, struct place *place)
{
    struct volume_options options = mount->options.volume;

    options.writer = mount->collection || mount->read_only ? NULL : mount->writer;
    options.aliases = &place->aliases;
    options.keepsake = &place->keepsake;
    options.unwrap = true;
    options.watcher = cache_watcher(mount);
    return options;
}

int shelf_probe(struct mount *mount, struct place *place, struct error *error)
{
    struct volume_options options = options_for(mount, place);
    size_t spared = mount->read_only ? 0 : 1; /* the other end of a move */
    int result = 0;

    /* Or the last hard disk would be in memory beside the next. */
    make_room(mount, spared);
    watch_begin(mount, place);
    place->volume = scouts_fetch(mount, place);
    if (!place->volume) {
        result = place->member ? open_member(mount, place, &options, error)
                               : volume_open(place->path, &options, &place->volume, error);
    }
    if (result == 0) {
        put_in(mount->shelf, place, volume_image_size(place->volume));
        inode_attach_all(place->inode, volume_root(place->volume));
        shelf_seek_company(mount, place);
        make_room(mount, spared + 1);
    }
    return result;
}

/* Follows another program's change to an open image that is a file of its own. */
static void follow(struct mount *mount, struct place *place)
{
    if (watch_covers_bytes(place)) {
        volume_vouch(place->volume);
    } else {
        watch_begin(mount, place);
        shelf_seek_company(mount, place);
    }
    if (volume_poll(place->volume)) {
        /* The path may lead to another file now. */
        watch_tell(mount, place, NEWS_MOVED);
        if (volume_trouble(place->volume) && !place->damaged) {
            place_log(mount, place, NULL, volume_trouble(place->volume));
        }
        place->damaged = volume_trouble(place->volume) != NULL;
    }
}

void shelf_take_stamp(struct mount *mount, struct place *place, const struct stamp *stamp)
{
    bool changed = place->kind == PLACE_IMAGE && !stamps_agree(stamp, &place->stamp);

    if (place->watch.descriptor &&
        (stamp->device != place->stamp.device || stamp->inode != place->stamp.inode)) {
        watch_tell(mount, place, NEWS_MOVED);
    }
    place->stamp = *stamp;
    if (changed && place->volume && !place->member) {
        /* Now, since the image may be closed before its next turn, when the stamp would hide the change. */
        follow(mount, place);
    } else if (changed) {
        shelf_close(mount, place);
        outdate(mount, place);
    }
}

void shelf_refresh(struct mount *mount, struct place *place)
{
    struct stamp stamp = {0};

    path_stamp(place->path, mount->device, &stamp);
    shelf_take_stamp(mount, place, &stamp);
}

/* A walk waits for all of a folder's listing, so that is looked into while it is busy with the one before. */
static void foresee_folder(struct mount *mount, const struct inode *inode)
{
    struct place *folder = inode ? inode->place : NULL;
    const char *name;

    if (!folder || folder->kind != PLACE_FOLDER || folder->foreseen || inode->children || mount->cores == 1) {
        return;
    }
    folder->foreseen = true;
    for (size_t i = 0; i < SCOUTS_MOST_FORESEEN && (name = listing_name(mount, folder, i)); i++) {
        scouts_ask(mount, folder, name);
    }
}

/* Whoever opens two images in the order of their listing is likely to go on. */
static void open_ahead(struct mount *mount, const struct place *place)
{
    struct inode *next = place->inode;
    bool in_order = next->next && next->next->number == mount->shelf->last_reopened;

    mount->shelf->last_reopened = next->number;
    for (int i = 0; in_order && !place->member && i < OPENED_AHEAD && (next = inode_younger(next)); i++) {
        if (next->place->kind == PLACE_IMAGE && !next->place->volume && !next->place->damaged) {
            struct volume_options options = options_for(mount, next->place);

            watch_begin(mount, next->place);
            scouts_send(mount, next->place, &options, mount->reader_count > 0);
        }
    }
    if (in_order && !place->member) {
        foresee_folder(mount, inode_younger(place->inode->parent));
    }
}

static int reopen(struct mount *mount, struct place *place)
{
    struct error error;

    shelf_refresh(mount, place);
    if (place->damaged) {
        return -EIO;
    }
    if (mount->read_only) {
        open_ahead(mount, place);
    }
    if (shelf_probe(mount, place, &error) < 0) {
        place_log(mount, place, NULL, error.text);
        place->damaged = true;
        return -EIO;
    }
    return 0;
}

static int become_writer(struct mount *mount, struct place *place)
{
    /* An image from a zip file has no file to write to, which its volume is left to say. */
    int result = place->member ? 0 : volume_acquire(place->volume, mount->writer);
    place->writing = result == 0 && !place->member;
    watch_end(mount, place);
    return result;
}

int shelf_use(struct mount *mount, struct place *place, bool writing)
{
    int result = 0;

    if (!mount->collection) {
        return 0;
    }
    if (place->volume) {
        put_in(mount->shelf, place, take_out(mount->shelf, place).bytes);
    } else {
        result = reopen(mount, place);
    }
    return result == 0 && writing && !place->writing ? become_writer(mount, place) : result;
}

void shelf_tend(struct mount *mount)
{
    struct shelf *shelf = mount->shelf;

    for (size_t at = shelf->count; at-- > 0;) {
        struct place *place = shelf->slots[at].place;

        if (mount->collection && ++shelf->slots[at].idle > IDLE_ROUNDS &&
            !(place->lapsed && place->watch.company == COMPANY_SOME) && !volume_has_handles(place->volume)) {
            shelf_close(mount, place);
        } else if (place->member) {
            shelf_refresh(mount, place);
        } else {
            follow(mount, place);
        }
    }
}
