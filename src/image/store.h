/* An open image file as the host stores it, compressed or not, and its recovery when it opens. */
#ifndef FLOP_IMAGE_STORE_H
#define FLOP_IMAGE_STORE_H

#include "image/journal.h"
#include "image/mirror.h"
#include "image/sidecar.h"

enum {
    /* A writer reads all of a file up to this size, so that its fingerprint covers every byte. */
    SMALL_FILE = 2 << 20
};

struct store {
    const struct host *host;
    bool writing;
    int lock_fd; /* the mirror's own descriptor, unless the host caches */
    struct mirror mirror;
    struct sidecar sidecar;
    struct fingerprint fingerprint;
    struct buf journal; /* of the commit in hand; kept for its memory */
    int64_t looked_for_readers_at;
    int64_t next_poll_at;
    bool synced;           /* the file is known to be on the disk as it stands */
    bool journal_used;     /* since store_tidy() last looked */
    unsigned busy_commits; /* since the journal last lay idle */
};

void store_init(struct store *store, const struct host *host, const char *path);
void store_free(struct store *store);

/* Opens the path, as a reader if `writer` is NULL, in place of any file that was open. A writer who has this
 * very file keeps it and the lock. The errors are those of image_open(). */
int store_open(struct store *store, const char *writer, bool patient, struct error *error);

/* Starts the mirror afresh, with at least its first chunk, or with all of it if `needs_all` says so of that
 * chunk. A writer undoes an interrupted commit in the file. A reader leaves the file alone, gets it as it was
 * before that commit in the empty buffer `recovered`, and is told so by a result of 1. */
int store_read(struct store *store, bool (*needs_all)(struct span start), struct buf *recovered,
               struct error *error);

/* mirror_changed(), and by the bytes wherever the times might not tell. */
bool store_differs(struct store *store);

/* Whether it is time to ask that again. A host that caches is slow to answer, and is asked less often. */
bool store_poll_is_due(const struct store *store);

/* Removes the journal's file if no commit has used it since the last call, and lets go of one that is
 * deleted. */
void store_tidy(struct store *store);

/* Removes the journal after a commit, unless that is one of a long run. */
void store_rest(struct store *store);

#endif
