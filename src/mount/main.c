/* flopfs: checks what it is asked to mount and where, while there is still a terminal to complain to. */
#include <fcntl.h>
#include <libgen.h>
#include <malloc.h>
#include <mntent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mount/cache.h"
#include "mount/deadline.h"
#include "mount/lifetime.h"
#include "mount/listing.h"
#include "mount/log.h"
#include "mount/numbers.h"
#include "mount/scouts.h"
#include "mount/session.h"
#include "mount/shelf.h"
#include "mount/spoken.h"
#include "mount/watch.h"

static bool is_folder(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Says what is mounted there, if it is a flopfs. Any other file system may be mounted over, as is usual. */
static bool is_in_use(const struct mount *mount)
{
    FILE *table = setmntent("/proc/self/mounts", "r");
    bool used = false;

    for (const struct mntent *entry; table && !used && (entry = getmntent(table));) {
        used = strcmp(entry->mnt_dir, mount->point) == 0 && strcmp(entry->mnt_type, "fuse.flopfs") == 0;
        if (used) {
            log_line("%s: in use: %s is already mounted here; `fusermount3 -u %s` unmounts it",
                     mount->options.point, entry->mnt_fsname, mount->options.point);
        }
    }
    if (table) {
        endmntent(table);
    }
    return used;
}

static bool find_mount_point(struct mount *mount)
{
    const char *point = mount->options.point;
    struct stat status;

    if (stat(point, &status) != 0 || !(mount->point = realpath(point, NULL))) {
        int code = errno;

        log_line("%s: %s%s", point, code == ENOTCONN ? "an earlier mount here has died" : strerror(code),
                 code == ENOENT     ? "; make the mount point first, with mkdir"
                 : code == ENOTCONN ? "; `fusermount3 -u` clears it"
                                    : "");
        return false;
    }
    if (!S_ISDIR(status.st_mode)) {
        log_line("%s: the mount point is not a folder; %s", point,
                 access(mount->options.source, F_OK) == 0
                     ? "the image comes first: flopfs IMAGE MOUNTPOINT"
                     : "flopfs only mounts, and commands such as `ls` are flop's");
        return false;
    }
    return !is_in_use(mount);
}

/* An absolute path, since a daemon leaves its folder. A link to an image stays one, so that a build may turn
 * it. */
static char *source_path(const char *source, const char *real)
{
    char *copies[] = {mem_string(source), mem_string(source)};
    char *folder = is_folder(real) || archive_detect(real) ? NULL : realpath(dirname(copies[0]), NULL);
    struct buf path = {0};

    if (folder) {
        buf_printf(&path, "%s/%s", strcmp(folder, "/") == 0 ? "" : folder, basename(copies[1]));
    } else {
        buf_add_text(&path, real);
    }
    free(folder);
    free(copies[0]);
    free(copies[1]);
    return buf_text(&path);
}

static void mention_neighbour(const char *source, const struct volume *volume)
{
    const char *type = NULL;
    const char *neighbour = volume_neighbour(volume, &type);

    if (neighbour) {
        log_line("%s: this is also %s%s%s", source, neighbour, type ? "; to mount that, use -o type=" : "",
                 type ? type : "");
    }
}

static bool open_root(struct mount *mount, const char *path)
{
    const struct options *options = &mount->options;
    enum place_kind kind = is_folder(path) ? PLACE_FOLDER : archive_detect(path) ? PLACE_ZIP : PLACE_IMAGE;
    struct stamp stamp = {0};
    struct error error = {""};
    bool opened;

    path_peek(AT_FDCWD, path, true, &stamp);
    mount->collection = kind != PLACE_IMAGE;
    mount->read_only = options->wish == WISH_READ_ONLY || kind == PLACE_ZIP ||
                       (kind == PLACE_FOLDER && options->wish != WISH_READ_WRITE);
    mount->root = place_root(kind, path, &stamp);

    struct place *place = mount->root->place;
    if (kind == PLACE_IMAGE) {
        opened = shelf_probe(mount, place, &error) == 0;
    } else if (kind == PLACE_ZIP) {
        opened = listing_archive(mount, place, &error) != NULL;
    } else {
        opened = access(path, R_OK | X_OK) == 0 || fail_errno(&error, NULL) == 0;
    }
    if (!opened) {
        log_line("%s: %s", options->source, error.text);
    } else if (kind == PLACE_IMAGE && !mount->read_only && volume_read_only(place->volume)) {
        log_line("%s: mounting read-only: %s", options->source, volume_read_only(place->volume));
        mount->read_only = true;
    }
    if (opened && kind == PLACE_IMAGE) {
        mention_neighbour(options->source, place->volume);
    }
    return opened;
}

static bool open_source(struct mount *mount)
{
    const char *source = mount->options.source;
    char *real = realpath(source, NULL);

    if (!real) {
        log_line("%s: %s", source, strerror(errno));
        return false;
    }
    char *path = source_path(source, real);
    bool hidden = path_is_within(real, mount->point) || path_is_within(path, mount->point);
    if (hidden) {
        log_line("%s: the mount would cover it; choose a mount point that it does not lie in", source);
    }
    bool opened = !hidden && open_root(mount, path);
    free(path);
    free(real);
    return opened;
}

static bool run(struct mount *mount)
{
    struct buf writer = {0};

    if (!find_mount_point(mount)) {
        return false;
    }
    buf_printf(&writer, "flopfs on %s", mount->point);
    mount->writer = buf_text(&writer);
    if (!open_source(mount) || !session_mount(mount, mount->root->place->path) ||
        fuse_daemonize(mount->options.foreground) != 0) {
        return false;
    }
    if (!mount->options.foreground) {
        log_to_syslog();
    }
    return session_serve(mount);
}

/* Left to itself, glibc returns a floppy's memory only to fault it in again for the next, but lets each
 * thread keep that of a hard disk. */
static void tune_allocator(void)
{
#ifdef M_MMAP_THRESHOLD
    const int larger_than_floppies = 3 << 20;

    mallopt(M_MMAP_THRESHOLD, larger_than_floppies);
    mallopt(M_TRIM_THRESHOLD, 2 * larger_than_floppies);
#endif
}

int main(int argc, char **argv)
{
    struct mount mount = {.lock = PTHREAD_MUTEX_INITIALIZER, .cores = cores_count()};
    int status = options_parse(argc, argv, &mount.options);

    if (status < 0) {
        /* A closed log and a file-size limit are errors to report, not reasons to die while mounted. */
        signal(SIGPIPE, SIG_IGN);
        signal(SIGXFSZ, SIG_IGN);
        tune_allocator();
        dates_hold_zone();
        deadline_init_condition(&mount.chores);
        mount.cache = cache_new();
        mount.shelf = shelf_new();
        mount.scouts = scouts_new();
        mount.watches = watches_new();
        mount.listings = listings_new();
        mount.numbers = numbers_new();
        mount.spoken = spoken_new();
        status = run(&mount) ? EXIT_SUCCESS : EXIT_FAILURE;

        /* The images first: whoever has unmounted may already be waiting for them. */
        if (mount.root) {
            inode_free_all(&mount, mount.root);
        }
        scouts_free(mount.scouts);
        session_end(&mount);
        spoken_free(mount.spoken);
        numbers_free(mount.numbers);
        listings_free(mount.listings);
        watches_free(mount.watches);
        shelf_free(mount.shelf);
        cache_free(mount.cache);
    }
    free(mount.point);
    free(mount.writer);
    buf_free(&mount.options.for_fuse);
    return status;
}
