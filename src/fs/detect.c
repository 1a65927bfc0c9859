/* Finding the container and the file system in an image, or saying what it is instead. */
#include "fs/detect.h"

#include <stdlib.h>
#include <string.h>

#include "container/container.h"
#include "fs/foreign/foreign.h"
#include "fs/fs.h"
#include "fs/hybrid.h"

enum {
    /* What two files can add to a score, doubled. A rename over another file takes no more than that away. */
    NARROW_LEAD = 12,
};

/* One way to read an image. */
struct reading {
    struct disk *disk;
    const struct backend *backend;
    unsigned score;
    unsigned rival; /* the best score of any other reading */
};

/* Rates a disk for one backend; 0 rules it out. */
typedef unsigned judge(const struct backend *backend, struct disk *disk, const void *context);

struct wanted {
    const struct backend *backend; /* NULL for any */
    const struct fs_type *type;
};

int fs_find_type(const char *name, const struct backend **backend, const struct fs_type **type,
                 struct error *error)
{
    struct buf known = {0};

    for (const struct backend *const *each = backends; *each; each++) {
        for (const struct fs_type *variant = (*each)->types; variant->name; variant++) {
            if (strcmp(variant->name, name) == 0) {
                *backend = *each;
                *type = variant;
                buf_free(&known);
                return 0;
            }
            buf_printf(&known, " %s", variant->name);
        }
    }
    error_set(error, "unknown type %.20s; use one of:%s", name, buf_text(&known));
    buf_free(&known);
    return -EINVAL;
}

/* Keeps the disk in `best` if it scores higher than what is there, and else closes it. */
static void consider(struct disk *disk, judge *rate, const void *context, struct reading *best)
{
    for (const struct backend *const *each = backends; *each; each++) {
        unsigned score = (*each)->family == disk->geometry.family ? rate(*each, disk, context) : 0;

        /* Doubled, so that the extension can do no more than break a tie. */
        score = score ? 2 * score + container_suits_path(disk->container, image_name(disk->image)) : 0;
        if (score > best->score) {
            if (best->disk != disk) {
                disk_close(best->disk);
            }
            *best = (struct reading){disk, *each, score, best->score};
        } else {
            best->rival = MAX(best->rival, score);
        }
    }
    if (best->disk != disk) {
        disk_close(disk);
    }
}

/* Tries the other machines' containers for an image that has opened as `*found`. */
static void consider_namesakes(struct image *image, const struct container *const *found, judge *rate,
                               const void *context, struct reading *best)
{
    for (const struct container *const *each = found + 1; (*found)->any_machine && *each; each++) {
        struct disk *disk = NULL;

        if (strcmp((*each)->name, (*found)->name) == 0 && disk_open(*each, image, &disk, NULL) == 0) {
            consider(disk, rate, context, best);
        }
    }
}

/* Tries the containers with magic numbers, then the others. `best` stays empty if nothing scores. */
static int find_best(struct image *image, judge *rate, const void *context, struct reading *best,
                     struct error *error)
{
    for (int magic = 1; magic >= 0; magic--) {
        for (const struct container *const *each = containers; *each; each++) {
            struct disk *disk = NULL;
            int result = (*each)->has_magic == magic ? disk_open(*each, image, &disk, error) : -ENODEV;

            if (result == 0) {
                consider(disk, rate, context, best);
                consider_namesakes(image, each, rate, context, best);
            }
            if (magic && result != -ENODEV) {
                return result;
            }
        }
    }
    return 0;
}

static unsigned rate_file_system(const struct backend *backend, struct disk *disk, const void *context)
{
    const struct wanted *wanted = context;

    return !wanted->backend || wanted->backend == backend ? backend->probe(disk, wanted->type) : 0;
}

static unsigned rate_host(const struct backend *backend, struct disk *disk, const void *context)
{
    const struct backend *guest = context;

    return backend->family == guest->family && !backend->gives_way ? backend->probe(disk, NULL) : 0;
}

/* A disk with two file systems opens as the one that does not give way, whatever their scores. */
static void prefer_host(struct image *image, struct reading *best)
{
    struct reading host = {0};

    find_best(image, rate_host, best->backend, &host, NULL);
    if (host.disk) {
        disk_close(best->disk);
        *best = host;
    }
}

static const char *identify(struct disk *disk, bool *sure)
{
    enum family family = disk->geometry.family;
    const char *what = machines[family].other_system(disk, sure);

    for (const struct backend *const *each = backends; *each && !what; each++) {
        what = (*each)->family == family && (*each)->identify ? (*each)->identify(disk) : NULL;
        *sure = true;
    }
    return what ? what : machines[family].bare(disk, sure);
}

static bool is_surely_named(struct disk *disk)
{
    bool sure = false;

    return identify(disk, &sure) && sure;
}

/* How much there is to say that a disk with no file system of ours is one at all. */
static unsigned rate_stranger(const struct backend *backend, struct disk *disk, const void *context)
{
    (void)backend, (void)context;
    if (is_surely_named(disk)) {
        return 3;
    }
    if (disk->container->has_magic) {
        return 2;
    }
    return container_suits_path(disk->container, image_name(disk->image));
}

/* What is known of other formats counts for more than a container that fits only by its size. */
static int refuse_foreign(struct image *image, const struct reading *best, struct error *error)
{
    if (best->disk && best->disk->container->any_machine && !is_surely_named(best->disk)) {
        return foreign_refuse_tracks(best->disk, error);
    }
    if (best->disk && best->disk->container->has_magic) {
        return 0;
    }
    return foreign_refuse(image, FOREIGN_LIKELY, error);
}

static int find_stranger(struct image *image, struct reading *best, struct error *error)
{
    int result = find_best(image, rate_stranger, NULL, best, error);

    if (result == 0) {
        result = refuse_foreign(image, best, error);
    }
    if (result < 0) {
        disk_close(best->disk);
        best->disk = NULL;
    }
    if (result >= 0 && !best->disk) {
        return fail(error, ENODEV, "no file system found: this is not an Apple, Atari or TRS-80 disk image");
    }
    return result;
}

static int refuse(struct image *image, struct error *error)
{
    struct reading best = {0};
    int result = find_stranger(image, &best, error);
    bool sure = false;

    if (result < 0) {
        return result;
    }
    struct disk *disk = best.disk;
    const char *obstacle = disk->container->obstacle ? disk->container->obstacle(disk) : NULL;
    const char *what = identify(disk, &sure);
    if (obstacle) {
        error_set(error, "%s", obstacle);
    } else if (disk->flaw[0] && !(what && sure)) {
        error_set(error, "no file system found: %s", disk->flaw);
    } else {
        error_set(error, "flopfs cannot read it: this is %s", what ? what : "a disk with no file system");
    }
    disk_close(disk);
    return -ENOTSUP;
}

static void forget(struct fs *fs)
{
    if (fs->backend->close) {
        fs->backend->close(fs);
    } else {
        free(fs->state);
    }
    free(fs->listed ? fs->listed->items : NULL);
    free(fs->listed);
    free(fs->shares);
    free(fs->claims);
    free(fs->writable);
    free(fs->dangling);
}

static int open_alone(struct fs *fs, struct error *error)
{
    *fs = (struct fs){
        .backend = fs->backend, .disk = fs->disk, .type = fs->type, .unit_name = "sector", .unit_sectors = 1};
    return fs->backend->open(fs, error);
}

static void find_neighbour(struct fs *fs)
{
    for (const struct backend *const *each = backends; *each && !fs->shares; each++) {
        struct fs other = {.backend = *each, .disk = fs->disk};

        if (*each == fs->backend || (*each)->family != fs->backend->family || !(*each)->hybrid_name ||
            (*each)->probe(fs->disk, NULL) == 0) {
            continue;
        }
        fs->neighbour = (*each)->hybrid_name;
        if (open_alone(&other, NULL) == 0) {
            hybrid_note(fs, &other);
        }
        forget(&other);
    }
}

static int start(struct fs *fs, struct error *error)
{
    int result = open_alone(fs, error);

    if (result == 0 && fs->backend->hybrid_name) {
        find_neighbour(fs);
    }
    return result;
}

int fs_attach(const struct backend *backend, const struct fs_type *type, struct disk *disk, struct fs **fs,
              struct error *error)
{
    struct fs *opened = mem_alloc(1, sizeof *opened);

    *opened = (struct fs){
        .backend = backend, .disk = backend->recut ? backend->recut(disk, type) : disk, .type = type};
    int result = start(opened, error);
    if (result < 0) {
        fs_close(opened);
        return result;
    }
    *fs = opened;
    return 0;
}

int fs_open(struct image *image, const char *type, struct fs **fs, struct error *error)
{
    struct wanted wanted = {0};
    struct reading best = {0};
    int result = type ? fs_find_type(type, &wanted.backend, &wanted.type, error)
                      : foreign_refuse(image, FOREIGN_CERTAIN, error);

    if (result == 0) {
        result = find_best(image, rate_file_system, &wanted, &best, error);
    }
    if (result < 0) {
        return result;
    }
    if (best.disk && !type && best.backend->gives_way) {
        prefer_host(image, &best);
    }
    if (best.disk) {
        best.disk->contested = best.rival > 0 && best.score - best.rival <= NARROW_LEAD;
        return fs_attach(best.backend, wanted.type, best.disk, fs, error);
    }
    if (wanted.type) {
        return fail(error, ENOTSUP, "this cannot be read as %s; leave the type out to go by the content",
                    wanted.type->title);
    }
    return refuse(image, error);
}

static bool shows_file_system(struct disk *disk)
{
    for (const struct backend *const *each = backends; *each; each++) {
        if ((*each)->family == disk->geometry.family &&
            ((*each)->is_evident ? (*each)->is_evident(disk) : (*each)->probe(disk, NULL) > 0)) {
            return true;
        }
    }
    return false;
}

/* The containers come in the order of find_best(). */
bool fs_is_evident(struct image *image)
{
    bool evident = false;
    bool settled = foreign_refuse(image, FOREIGN_CERTAIN, NULL) < 0;

    for (int magic = 1; magic >= 0; magic--) {
        for (const struct container *const *each = containers; *each && !settled; each++) {
            struct disk *disk = NULL;
            int result = (*each)->has_magic == magic ? disk_open(*each, image, &disk, NULL) : -ENODEV;

            evident = result == 0 && shows_file_system(disk);
            settled = evident || (magic && result != -ENODEV);
            disk_close(disk);
        }
    }
    return evident;
}

int fs_find_disk(struct image *image, struct disk **disk, struct error *error)
{
    struct reading best = {0};
    int result = foreign_refuse(image, FOREIGN_CERTAIN, error);

    result = result < 0 ? result : find_stranger(image, &best, error);
    *disk = best.disk;
    return result;
}

void fs_close(struct fs *fs)
{
    if (fs) {
        forget(fs);
        disk_close(fs->disk);
        free(fs);
    }
}

int fs_reopen(struct fs *fs, struct error *error)
{
    forget(fs);
    return start(fs, error);
}
