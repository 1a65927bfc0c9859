/* A host that records every call that changes a file, fails the ones it is told to, and can then show what a
 * crash at any moment might have left on the disk. It never really syncs. */
#ifndef FLOP_TESTS_IMAGE_TAPE_H
#define FLOP_TESTS_IMAGE_TAPE_H

#include "image/host.h"

enum target {
    TARGET_IMAGE,
    TARGET_JOURNAL,
    TARGET_FOLDER,
};

enum call {
    CALL_CREATE,
    CALL_WRITE,
    CALL_TRUNCATE,
    CALL_SYNC,
    CALL_UNLINK,
};

struct step {
    enum call call;
    enum target target;
    size_t offset; /* or the size, for CALL_TRUNCATE */
    struct buf bytes;
};

/* An image and the journal beside it. */
struct files {
    struct buf image;
    struct buf journal;
    bool has_journal;
};

struct tape {
    struct host host;
    struct tape *self; /* the calls get `host` as a constant */
    struct stat image;
    struct files start;
    struct step *steps; /* the calls that worked */
    size_t count;
    size_t calls;

    /* Calls from `fail_from` up to `fail_until` fail with this errno. A write first stores half its bytes. */
    int fail_with;
    size_t fail_from;
    size_t fail_until;
    bool cut_short;
};

enum crash {
    CRASH_KILL,  /* every earlier call has taken effect, and this one in part */
    CRASH_POWER, /* of what has not been synced, any sectors and any changes of name may be missing */
};

/* Starts with the image and its journal as they now are. */
void tape_start(struct tape *tape, const char *path);
void tape_free(struct tape *tape);

/* What a crash during step `at`, or after the last one, could leave. */
void tape_crash(const struct tape *tape, size_t at, enum crash crash, uint64_t *seed, struct files *files);

/* Appends the steps in words, such as "write journal, sync journal". Repeats count once. */
void tape_describe(const struct tape *tape, struct buf *out);

void files_put(const struct files *files, const char *path);
bool files_are_on_disk(const struct files *files, const char *path);
void files_discard(struct files *files);

#endif
