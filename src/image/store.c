/* Opening an image file, and reading one version of it. */
#include "image/store.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "image/commit.h"
#include "image/lock.h"

enum {
    /* A writer reads all of a file up to this size, so that its fingerprint covers every byte. */
    SMALL_FILE = 2 << 20,
    ATTEMPTS = 20,

    /* Making a journal costs more than a commit, so after this many without a pause it is kept for the next.
     */
    LONG_RUN = 32,
};

void store_init(struct store *store, const struct host *host, const char *path)
{
    struct buf absolute = {0};
    char folder[PATH_MAX];

    if (path[0] && path[0] != '/' && getcwd(folder, sizeof folder)) {
        buf_printf(&absolute, "%s/", folder);
    }
    buf_add_text(&absolute, path);
    *store = (struct store){.host = host, .path = buf_text(&absolute), .mirror.fd = -1};
}

static void close_file(struct store *store)
{
    /* The journal goes while the lock still keeps the next writer from making its own. */
    sidecar_free(&store->sidecar);
    if (store->mirror.fd >= 0) {
        close(store->mirror.fd);
    }
    store->mirror.fd = -1;
    store->writing = false;
}

void store_free(struct store *store)
{
    close_file(store);
    content_free(&store->mirror.content);
    fingerprint_free(&store->fingerprint);
    buf_free(&store->journal);
    free(store->path);
}

static int refuse_restless(struct error *error)
{
    return fail(error, ESTALE, "another program keeps changing the image; try again when it has finished");
}

static int open_for_writing(const char *path, struct stat *status, struct error *error)
{
    int fd = host_open(path, O_RDWR, status, error);
    int code = fd < 0 ? -fd : EACCES;

    /* Root could write a file without write bits, but whoever took them away meant it. */
    if (fd >= 0 && (status->st_mode & (S_IWUSR | S_IWGRP | S_IWOTH))) {
        return fd;
    }
    if (code == EACCES || code == EPERM || code == EROFS || code == ETXTBSY) {
        fd = fd < 0 ? host_open(path, O_RDONLY, status, error) : fd;
        if (fd >= 0) {
            close(fd);
            return fail(error, EROFS, "the image file is not writable (%s)", strerror(code));
        }
    }
    return fd;
}

/* Opens and locks. ESTALE if the path has been given to another file during the wait for the lock. */
static int open_as_writer(struct store *store, const char *writer, bool patient, struct stat *status,
                          struct error *error)
{
    struct stat named;
    int fd = open_for_writing(store->path, status, error);

    if (fd < 0) {
        return fd;
    }
    int result = lock_writer(fd, writer, patient, error);
    if (result == 0 && (stat(store->path, &named) != 0 || !host_same_file(&named, status))) {
        result = refuse_restless(error);
    }
    if (result < 0) {
        close(fd);
        return result;
    }
    return fd;
}

int store_open(struct store *store, const char *writer, bool patient, struct error *error)
{
    struct stat status;

    if (writer && store->writing && stat(store->path, &status) == 0 &&
        host_same_file(&status, &store->sidecar.image)) {
        sidecar_free(&store->sidecar);
    } else {
        close_file(store);
        int fd = -ESTALE;
        for (int attempt = 0; attempt < ATTEMPTS && fd == -ESTALE; attempt++) {
            fd = writer ? open_as_writer(store, writer, patient, &status, error)
                        : host_open(store->path, O_RDONLY, &status, error);
        }
        if (fd < 0) {
            return fd;
        }
        store->mirror.fd = fd;
        store->writing = writer != NULL;
    }
    return sidecar_init(&store->sidecar, store->host, store->path, &status, error);
}

static int load(struct store *store, size_t size, struct error *error)
{
    int result = mirror_load(&store->mirror, (struct range){0, MIN(size, store->mirror.content.size)});

    return result == -ESTALE ? refuse_restless(error) : host_explain(result, "cannot read the image", error);
}

/* Puts the file right if it is `torn`, and then does away with the journal. */
static int recover(struct store *store, size_t place, struct span journal, bool torn, struct error *error)
{
    lock_await_readers(store->mirror.fd, &store->looked_for_readers_at);
    /* Even a file that looks whole may be so only in the host's cache. */
    int result = torn ? commit_undo(store, journal) : host_sync(store->host, store->mirror.fd);

    if (result < 0) {
        return host_explain(result, "cannot recover from an interrupted change", error);
    }
    result = sidecar_discard(&store->sidecar, place);
    if (result < 0) {
        return fail(error, result == -EACCES ? EROFS : -result,
                    "cannot remove the journal of an interrupted change: %s", strerror(-result));
    }
    return mirror_reset(&store->mirror, error);
}

/* Deals with whatever journal is in one place. Returns 1 if a reader is to use `recovered`. */
static int heed_journal(struct store *store, size_t place, struct buf *recovered, struct error *error)
{
    int result = sidecar_read(&store->sidecar, place, &store->journal, error);

    if (result <= 0) {
        return result;
    }
    struct span journal = buf_span(&store->journal);
    enum journal_state state = journal_examine(journal);
    if (state == JOURNAL_TOO_NEW) {
        return fail(error, EINVAL,
                    "a later version of flopfs was interrupted here; recover with that version");
    }
    if (state == JOURNAL_VOID) {
        if (store->writing) {
            sidecar_discard(&store->sidecar, place);
        }
        return 0;
    }
    result = load(store, SIZE_MAX, error);
    if (result < 0) {
        return result;
    }
    bool torn = journal_undo(journal, content_committed(&store->mirror.content), recovered);
    if (!store->writing) {
        return torn;
    }
    buf_free(recovered);
    return recover(store, place, journal, torn, error);
}

static int heed_journals(struct store *store, struct buf *recovered, struct error *error)
{
    int result = 0;

    for (size_t place = 0; place < SIDECAR_PLACES && result == 0; place++) {
        result = heed_journal(store, place, recovered, error);
    }
    buf_free(&store->journal);
    return result;
}

/* Reads the file, the journal, and the file again. A writer that holds off changes each byte once at the
 * most, so if the two readings agree, the journal is the one that goes with them. */
static int read_beside_writer(struct store *store, struct buf *recovered, struct error *error)
{
    if (mirror_is_racy(&store->mirror)) {
        lock_await_writer();
    }
    int result = mirror_reset(&store->mirror, error);
    if (result == 0) {
        result = load(store, SIZE_MAX, error);
    }
    if (result == 0) {
        result = heed_journals(store, recovered, error);
    }
    if (result >= 0 && !mirror_check_all(&store->mirror)) {
        buf_free(recovered);
        return refuse_restless(error);
    }
    return result;
}

static int read_alone(struct store *store, bool (*needs_all)(struct span start), struct buf *recovered,
                      struct error *error)
{
    const struct content *content = &store->mirror.content;
    int result = heed_journals(store, recovered, error);

    if (result == 0) {
        /* Reading on demand relies on the file's times. */
        bool all = store->writing ? content->size <= SMALL_FILE : mirror_is_racy(&store->mirror);
        result = load(store, all ? SIZE_MAX : CHUNK_SIZE, error);
    }
    if (result == 0 && needs_all((struct span){content->bytes, MIN(content->size, CHUNK_SIZE)})) {
        result = load(store, SIZE_MAX, error);
    }
    return result;
}

int store_read(struct store *store, bool (*needs_all)(struct span start), struct buf *recovered,
               struct error *error)
{
    int result = -ESTALE;

    fingerprint_free(&store->fingerprint);
    store->synced = false;
    lock_start_snapshot(store->mirror.fd);
    for (int attempt = 0; attempt < ATTEMPTS && result == -ESTALE; attempt++) {
        result = mirror_reset(&store->mirror, error);
        if (result == 0) {
            result = !store->writing && lock_has_other_writer(store->mirror.fd)
                         ? read_beside_writer(store, recovered, error)
                         : read_alone(store, needs_all, recovered, error);
        }
    }
    lock_end_snapshot(store->mirror.fd);
    return result;
}

bool store_changed(struct store *store)
{
    struct stat status;

    if (stat(store->path, &status) != 0) {
        store->mirror.stale = true;
    }
    return store->mirror.stale || !mirror_check_stamp(&store->mirror, &status);
}

void store_tidy(struct store *store)
{
    if (store->writing && !(store->journal_used && sidecar_has_name(&store->sidecar))) {
        sidecar_remove(&store->sidecar);
        buf_free(&store->journal);
    }
    store->busy_commits = store->journal_used ? store->busy_commits : 0;
    store->journal_used = false;
}

void store_rest(struct store *store)
{
    if (store->writing && store->busy_commits < LONG_RUN) {
        store->busy_commits++;
        sidecar_remove(&store->sidecar);
    }
}
