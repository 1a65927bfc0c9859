/* Fault injection under the real commit code. */
#include "support/test.h"

#include "image/ordeal.h"

#include <stdlib.h>

#include "image/files.h"
#include "image/tape.h"

enum {
    USUAL_ROUNDS = 4
};

enum outcome {
    BEFORE,
    AFTER,
};

struct ordeal {
    const char *path;
    change_maker *change;
    const void *context;
    uint64_t seed;
    long rounds;
    struct files files[2]; /* by outcome */
    struct buf content[2];
    unsigned undone;
};

/* Opens the files for reading and then for writing, which `tape` records. Both must see the same. */
static enum outcome reopen(const struct ordeal *ordeal, struct tape *tape)
{
    struct error error;

    tape_start(tape, ordeal->path);
    struct image *image = open_reader(ordeal->path);
    enum outcome seen = image_holds(image, buf_span(&ordeal->content[AFTER])) ? AFTER : BEFORE;
    ck_assert_msg(image_holds(image, buf_span(&ordeal->content[seen])), "a reader sees a torn image");
    image_close(image);
    ck_assert_msg(files_are_on_disk(&tape->start, ordeal->path), "a reader has changed a file");

    ck_assert_msg(image_open_on(&tape->host, ordeal->path, "the test", &image, &error) == 0, "%s",
                  error.text);
    ck_assert_msg(image_holds(image, buf_span(&ordeal->content[seen])), "a writer sees another image");
    image_close(image);
    ck_assert_msg(files_are_on_disk(&ordeal->files[seen], ordeal->path), "recovery is not complete");
    return seen;
}

static enum outcome reopen_after_crash(struct ordeal *ordeal, const struct tape *tape, size_t at,
                                       enum crash crash, struct tape *recovery)
{
    struct files files;

    tape_crash(tape, at, crash, &ordeal->seed, &files);
    files_put(&files, ordeal->path);
    files_discard(&files);
    return reopen(ordeal, recovery);
}

static void crash_recovery(struct ordeal *ordeal, const struct tape *recovery)
{
    for (size_t at = 0; at <= recovery->count; at++) {
        struct tape again;
        enum crash crash = test_random(&ordeal->seed) % 2 ? CRASH_POWER : CRASH_KILL;
        ck_assert_int_eq(reopen_after_crash(ordeal, recovery, at, crash, &again), BEFORE);
        tape_free(&again);
    }
}

/* Makes the change on the image as it was before, through a tape whose failures are set. */
static int perform(const struct ordeal *ordeal, struct tape *tape, bool durable)
{
    struct image *image;

    ck_assert_int_eq(image_open_on(&tape->host, ordeal->path, "the test", &image, NULL), 0);
    return ordeal->change(image, durable, ordeal->context);
}

static void rewind_to_before(const struct ordeal *ordeal, struct tape *tape)
{
    files_put(&ordeal->files[BEFORE], ordeal->path);
    tape_start(tape, ordeal->path);
}

static void crash_everywhere(struct ordeal *ordeal, const struct tape *tape, enum crash crash)
{
    for (size_t at = 0; at <= tape->count; at++) {
        for (long round = 0; round < ordeal->rounds; round++) {
            struct tape recovery;
            enum outcome seen = reopen_after_crash(ordeal, tape, at, crash, &recovery);
            /* The last step is the removal of the journal, after the commit has returned. */
            ck_assert_msg(seen == AFTER || at + 1 < tape->count, "a finished commit is lost");
            if (!span_equal(buf_span(&recovery.start.image), buf_span(&ordeal->files[seen].image))) {
                ordeal->undone++;
                crash_recovery(ordeal, &recovery);
            }
            tape_free(&recovery);
        }
    }
}

/* A lone failure is reported truly. If the host goes on failing, the change is still whole or absent. */
static void fail_call(const struct ordeal *ordeal, size_t call, bool lasting, bool durable)
{
    struct tape tape;

    rewind_to_before(ordeal, &tape);
    tape.fail_with = call % 2 ? ENOSPC : EIO;
    tape.fail_from = call;
    tape.fail_until = lasting ? SIZE_MAX : call + 1;
    int result = perform(ordeal, &tape, durable);
    ck_assert(result == 0 || result == -tape.fail_with);
    if (result < 0 && !lasting) {
        ck_assert_msg(files_are_on_disk(&ordeal->files[BEFORE], ordeal->path), "a failure has left a trace");
    }
    tape_free(&tape);
    enum outcome seen = reopen(ordeal, &tape);
    ck_assert(result < 0 || seen == AFTER);
    ck_assert(result == 0 || seen == BEFORE || durable);
    tape_free(&tape);
}

static void remember(struct ordeal *ordeal, enum outcome outcome)
{
    struct image *image = open_reader(ordeal->path);

    buf_add(&ordeal->content[outcome], image_at(image, 0, image_size(image)), image_size(image));
    file_get(ordeal->path, &ordeal->files[outcome].image);
    image_close(image);
}

static void try_all(struct ordeal *ordeal, bool durable)
{
    struct tape tape;

    rewind_to_before(ordeal, &tape);
    ck_assert_int_eq(perform(ordeal, &tape, durable), 0);
    if (ordeal->content[AFTER].size == 0) {
        remember(ordeal, AFTER);
    }
    crash_everywhere(ordeal, &tape, CRASH_KILL);
    if (durable) {
        crash_everywhere(ordeal, &tape, CRASH_POWER);
    }
    for (size_t call = 0; call < tape.calls; call++) {
        fail_call(ordeal, call, false, durable);
        fail_call(ordeal, call, true, durable);
    }
    tape_free(&tape);
}

void ordeal(const char *path, change_maker *change, const void *context, uint64_t seed)
{
    const char *rounds = getenv("FLOPFS_CRASH_ROUNDS");
    struct ordeal state = {.path = path, .change = change, .context = context, .seed = seed};

    state.rounds = rounds ? strtol(rounds, NULL, 10) : USUAL_ROUNDS;
    remember(&state, BEFORE);
    try_all(&state, false);
    try_all(&state, true);
    ck_assert_msg(state.undone > 0, "no crash has torn the image, so nothing is proved");
    files_put(&state.files[BEFORE], path);
    for (size_t i = 0; i < COUNT_OF(state.files); i++) {
        files_discard(&state.files[i]);
        buf_free(&state.content[i]);
    }
}
