/* The order of a commit: journal, image, clear the journal. A durable one syncs after each. */
#include "image/commit.h"

#include "image/image.h"
#include "image/lock.h"

/* Writes only what differs, since the place where the commit failed may well fail again. */
static int restore(const struct store *store, struct span before, size_t offset)
{
    uint8_t found[CHUNK_SIZE];
    int result = 0;

    for (size_t at = 0; at < before.size && result == 0; at += sizeof found) {
        struct range range = {0, MIN(sizeof found, before.size - at)};
        if (host_read(store->mirror.fd, found, range.end, offset + at) == 0) {
            range = range_of_difference(found, before.data + at, range);
        }
        struct span bytes = {before.data + at + range.start, range.end - range.start};
        result = host_write(store->host, store->mirror.fd, bytes, offset + at + range.start);
    }
    return result;
}

/* Going from one size to another, the writes lengthen the file, but cannot shorten it. */
static int shorten(const struct store *store, size_t from, size_t to)
{
    return to < from ? host_truncate(store->host, store->mirror.fd, to) : 0;
}

int commit_undo(const struct store *store, struct span journal)
{
    int result = shorten(store, journal_size_after(journal), journal_size_before(journal));

    if (store->mirror.habits.caches) {
        habits_forget(store->mirror.fd);
    }
    for (struct change change = {0}; result == 0 && journal_next(journal, &change);) {
        result = restore(store, change.before, change.offset);
    }
    return result < 0 ? result : host_sync(store->host, store->mirror.fd);
}

static int apply(const struct store *store, struct span journal, bool durable)
{
    int result = 0;

    for (struct change change = {0}; result == 0 && journal_next(journal, &change);) {
        result = host_write(store->host, store->mirror.fd, change.after, change.offset);
    }
    if (result == 0) {
        result = shorten(store, journal_size_before(journal), journal_size_after(journal));
    }
    if (result == 0 && store->mirror.habits.caches) {
        result = habits_flush(store->mirror.fd);
    }
    return result == 0 && durable ? host_sync(store->host, store->mirror.fd) : result;
}

int commit_sync(struct store *store, struct error *error)
{
    /* The journal first: an old one that came back after a power cut might pass for an interrupted commit. */
    int result = sidecar_sync(&store->sidecar);

    if (result == 0 && !store->synced) {
        result = host_sync(store->host, store->mirror.fd);
        store->synced = result == 0;
    }
    return host_explain(result, "cannot sync the image", error);
}

static int write_journal(struct store *store, bool durable, struct error *error)
{
    int result = sidecar_write(&store->sidecar, buf_span(&store->journal), error);

    store->journal_used = true;
    if (result == 0 && store->mirror.habits.caches) {
        result = host_explain(habits_flush(store->sidecar.fd), "cannot write the journal", error);
    }
    if (result == 0 && durable) {
        result = host_explain(sidecar_sync(&store->sidecar), "cannot sync the journal", error);
    }
    if (result < 0) {
        sidecar_remove(&store->sidecar);
    }
    return result;
}

static void back_out(struct store *store)
{
    if (commit_undo(store, buf_span(&store->journal)) == 0) {
        sidecar_remove(&store->sidecar);
        mirror_restamp(&store->mirror);
    } else {
        sidecar_abandon(&store->sidecar);
        store->mirror.stale = true;
    }
}

static int write_image(struct store *store, bool durable, struct error *error)
{
    int result = apply(store, buf_span(&store->journal), durable);

    store->synced = durable && result == 0;
    if (result < 0) {
        back_out(store);
        return host_explain(result, "cannot write the image", error);
    }
    sidecar_clear(&store->sidecar);
    if (durable) {
        /* The change stands even if this fails, and the next sync tries again. */
        sidecar_sync(&store->sidecar);
    }
    return 0;
}

static int refuse_stale(struct error *error)
{
    return fail(error, ESTALE, "another program has changed the image, so this change was not made");
}

/* Carries out the store's journal, if `check` finds the file as the journal assumes it. */
static int run(struct store *store, bool (*check)(struct mirror *mirror), bool durable, struct error *error)
{
    int result = store->mirror.stale ? refuse_stale(error) : 0;

    /* The journal can only lead back to a state that is on the disk. */
    if (result == 0 && durable) {
        result = commit_sync(store, error);
    }
    if (result == 0) {
        result = write_journal(store, durable, error);
    }
    if (result < 0) {
        return result;
    }
    lock_await_readers(store->lock_fd, &store->looked_for_readers_at);
    /* Only now, because a sync or a wait takes long enough for another program to write. */
    if (mirror_changed(&store->mirror) || !check(&store->mirror)) {
        sidecar_remove(&store->sidecar);
        return refuse_stale(error);
    }
    return write_image(store, durable, error);
}

int commit_writes(struct store *store, bool durable, struct error *error)
{
    struct content *content = &store->mirror.content;

    fingerprint_extend(&store->fingerprint, content);
    journal_of_writes(&store->journal, content, &store->fingerprint);
    int result = run(store, mirror_check_written, durable, error);
    if (result == 0) {
        mirror_restamp(&store->mirror);
        fingerprint_advance(&store->fingerprint, content);
        content_commit(content);
    }
    return result;
}

int commit_rewrite(struct store *store, struct buf *bytes, bool durable, struct error *error)
{
    struct content *content = &store->mirror.content;

    if (bytes->size > IMAGE_MAX_SIZE) {
        return image_too_large(error);
    }
    fingerprint_extend(&store->fingerprint, content);
    journal_of_rewrite(&store->journal, content, &store->fingerprint, buf_span(bytes));
    int result = run(store, mirror_check_all, durable, error);
    if (result == 0) {
        fingerprint_free(&store->fingerprint);
        mirror_forget(&store->mirror);
        content_adopt(content, bytes);
        mirror_restamp(&store->mirror);
    }
    return result;
}
