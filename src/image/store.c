#include "image/store.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "image/commit.h"
#include "image/lock.h"

enum {
    ATTEMPTS = 20,

    /* Making a journal costs more than a commit, so after this many in a row it is kept for the next. */
    LONG_RUN = 32,

    /* Between polls of a host that caches: at least this pause, and so many times what the last one took. */
    POLL_PAUSE_NS = 400 * 1000 * 1000,
    POLL_PAUSE_FACTOR = 20,
};

void store_init(struct store *store, const struct host *host, const char *path)
{
    struct buf absolute = {0};
    char folder[PATH_MAX];

    if (path[0] && path[0] != '/' && getcwd(folder, sizeof folder)) {
        buf_printf(&absolute, "%s/", folder);
    }
    buf_add_text(&absolute, path);
    *store = (struct store){.host = host, .lock_fd = -1, .mirror = {.path = buf_text(&absolute), .fd = -1}};
}

static void close_file(struct store *store)
{
    /* The journal goes while the lock still keeps the next writer from making its own. */
    sidecar_free(&store->sidecar);
    if (store->mirror.fd >= 0) {
        close(store->mirror.fd);
    }
    if (store->lock_fd >= 0 && store->lock_fd != store->mirror.fd) {
        close(store->lock_fd);
    }
    store->lock_fd = store->mirror.fd = -1;
    store->writing = false;
}

void store_free(struct store *store)
{
    close_file(store);
    mirror_forget(&store->mirror);
    fingerprint_free(&store->fingerprint);
    buf_free(&store->journal);
    free(store->mirror.path);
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

/* Where the host caches, the mirror changes its descriptor, so the locks need one of their own. Such a host
 * may also keep the locks of each spelling apart, so all writers take them through the listed one. */
static int open_for_locks(const struct store *store, struct error *error)
{
    struct stat status;

    if (!store->mirror.habits.caches) {
        return store->mirror.fd;
    }
    int fd = store->writing ? host_open(store->sidecar.listed_path, O_RDWR, &status, NULL) : -1;
    fd = fd < 0 ? fcntl(store->mirror.fd, F_DUPFD_CLOEXEC, 0) : fd;
    return fd < 0 ? fail_errno(error, NULL) : fd;
}

static int find_sidecar(struct store *store, const struct stat *status, struct error *error)
{
    int result = sidecar_init(&store->sidecar, store->host, store->mirror.path, status, error);

    if (result == 0 && store->mirror.habits.folds) {
        sidecar_respell(&store->sidecar, store->writing);
    }
    return result;
}

/* ESTALE if the path has been given to another file during a writer's wait for the lock. */
static int open_file(struct store *store, const char *writer, bool patient, struct error *error)
{
    struct mirror *mirror = &store->mirror;
    struct stat named;

    mirror->fd = writer ? open_for_writing(mirror->path, &mirror->stamp, error)
                        : host_open(mirror->path, O_RDONLY, &mirror->stamp, error);
    if (mirror->fd < 0) {
        return mirror->fd;
    }
    mirror->habits = habits_of(mirror->fd);
    store->writing = writer != NULL;
    int result = find_sidecar(store, &mirror->stamp, error);
    if (result == 0) {
        store->lock_fd = open_for_locks(store, error);
        result = MIN(store->lock_fd, 0);
    }
    if (result < 0 || !writer) {
        return result;
    }
    result = lock_writer(store->lock_fd, writer, patient, error);
    if (result == 0 && (stat(mirror->path, &named) != 0 || !host_same_file(&named, &mirror->stamp))) {
        result = refuse_restless(error);
    }
    return result;
}

/* Whether the path still leads to the file that is open. */
static bool is_still_named(struct store *store, struct stat *status)
{
    store->mirror.stale = false;
    if (store->mirror.habits.caches) {
        mirror_reopen(&store->mirror);
    }
    return !store->mirror.stale && stat(store->mirror.path, status) == 0 &&
           host_same_file(status, &store->sidecar.image);
}

int store_open(struct store *store, const char *writer, bool patient, struct error *error)
{
    struct stat status;
    int result = -ESTALE;

    if (writer && store->writing && is_still_named(store, &status)) {
        sidecar_free(&store->sidecar);
        return find_sidecar(store, &status, error);
    }
    for (int attempt = 0; attempt < ATTEMPTS && result == -ESTALE; attempt++) {
        close_file(store);
        result = open_file(store, writer, patient, error);
    }
    if (result < 0) {
        close_file(store);
    }
    return result;
}

static int load(struct store *store, size_t size, struct error *error)
{
    int result = mirror_load(&store->mirror, (struct range){0, MIN(size, store->mirror.content.size)});

    return result == -ESTALE ? refuse_restless(error) : host_explain(result, "cannot read the image", error);
}

/* Puts the file right if it is `torn`, and then does away with the journal. */
static int recover(struct store *store, size_t place, struct span journal, bool torn, struct error *error)
{
    lock_await_readers(store->lock_fd, &store->looked_for_readers_at);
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
        bool all = store->writing || store->mirror.habits.caches ? content->size <= SMALL_FILE
                                                                 : mirror_is_racy(&store->mirror);
        result = load(store, all ? SIZE_MAX : CHUNK_SIZE, error);
    }
    if (result == 0 && needs_all((struct span){content->bytes, MIN(content->size, CHUNK_SIZE)})) {
        result = load(store, SIZE_MAX, error);
    }
    return result;
}

/* On a host that caches, a writer's lock may not show. */
static bool may_have_writer(const struct store *store)
{
    return lock_has_other_writer(store->lock_fd) ||
           (store->mirror.habits.caches && mirror_is_racy(&store->mirror));
}

int store_read(struct store *store, bool (*needs_all)(struct span start), struct buf *recovered,
               struct error *error)
{
    int result = -ESTALE;

    fingerprint_free(&store->fingerprint);
    store->synced = false;
    lock_start_snapshot(store->lock_fd);
    for (int attempt = 0; attempt < ATTEMPTS && result == -ESTALE; attempt++) {
        result = mirror_reset(&store->mirror, error);
        if (result == 0) {
            result = !store->writing && may_have_writer(store)
                         ? read_beside_writer(store, recovered, error)
                         : read_alone(store, needs_all, recovered, error);
        }
    }
    lock_end_snapshot(store->lock_fd);
    return result;
}

bool store_differs(struct store *store)
{
    struct mirror *mirror = &store->mirror;
    int64_t start = host_clock();

    /* Comparing for ever would fetch the whole image over the network at every poll. */
    bool differs = mirror_changed(&store->mirror) ||
                   (!(mirror->habits.caches && mirror_is_settled(mirror)) && !mirror_check_all(mirror));
    store->next_poll_at = start + MAX((host_clock() - start) * POLL_PAUSE_FACTOR, POLL_PAUSE_NS);
    return differs;
}

bool store_poll_is_due(const struct store *store)
{
    return !store->mirror.habits.caches || store->mirror.stale || host_clock() >= store->next_poll_at;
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
    /* Another machine would delete a journal that lay idle, and a host that caches would not show that. */
    if (store->writing && (store->busy_commits < LONG_RUN || store->mirror.habits.caches)) {
        store->busy_commits++;
        sidecar_remove(&store->sidecar);
    }
}
