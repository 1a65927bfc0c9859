/* The recording host, and the model of a disk that loses power. */
#include "support/test.h"

#include "image/tape.h"

#include <stdlib.h>
#include <unistd.h>

#include "image/files.h"

enum {
    HOST_SECTOR = 512
};

static char *journal_path(const char *path)
{
    struct buf name = {0};

    buf_printf(&name, "%s" JOURNAL_SUFFIX, path);
    return buf_text(&name);
}

static void files_get(struct files *files, const char *path)
{
    char *journal = journal_path(path);

    file_get(path, &files->image);
    files->has_journal = file_get(journal, &files->journal);
    free(journal);
}

void files_put(const struct files *files, const char *path)
{
    char *journal = journal_path(path);

    file_put(path, buf_span(&files->image));
    unlink(journal);
    if (files->has_journal) {
        file_put(journal, buf_span(&files->journal));
    }
    free(journal);
}

bool files_are_on_disk(const struct files *files, const char *path)
{
    char *journal = journal_path(path);
    bool same = file_holds(path, buf_span(&files->image)) &&
                (files->has_journal ? file_holds(journal, buf_span(&files->journal)) : !file_exists(journal));

    free(journal);
    return same;
}

void files_discard(struct files *files)
{
    buf_free(&files->image);
    buf_free(&files->journal);
}

static struct tape *tape_of(const struct host *host)
{
    return ((const struct tape *)host)->self;
}

static enum target target_of(const struct tape *tape, int fd)
{
    struct stat status = {0};

    fstat(fd, &status);
    if (S_ISDIR(status.st_mode)) {
        return TARGET_FOLDER;
    }
    return host_same_file(&status, &tape->image) ? TARGET_IMAGE : TARGET_JOURNAL;
}

static bool is_doomed(const struct tape *tape)
{
    return tape->calls >= tape->fail_from && tape->calls < tape->fail_until;
}

/* Records a call, or sets errno and returns false if it is to fail. */
static bool admit(struct tape *tape, struct step step)
{
    bool doomed = is_doomed(tape);

    tape->calls++;
    if (doomed) {
        errno = tape->fail_with;
        return false;
    }
    tape->steps = mem_grow(tape->steps, tape->count, sizeof *tape->steps);
    tape->steps[tape->count++] = step;
    return true;
}

static int tape_create(const struct host *host, const char *path, mode_t mode)
{
    struct step step = {.call = CALL_CREATE, .target = TARGET_JOURNAL};

    return admit(tape_of(host), step) ? posix_host.create(host, path, mode) : -1;
}

static ssize_t tape_pwrite(const struct host *host, int fd, const void *data, size_t size, off_t offset)
{
    struct tape *tape = tape_of(host);

    if (is_doomed(tape) && !tape->cut_short && size > 1) {
        tape->cut_short = true;
        return pwrite(fd, data, size / 2, offset);
    }
    if (!admit(tape,
               (struct step){.call = CALL_WRITE, .target = target_of(tape, fd), .offset = (size_t)offset})) {
        return -1;
    }
    buf_add(&tape->steps[tape->count - 1].bytes, data, size);
    return pwrite(fd, data, size, offset);
}

static int tape_ftruncate(const struct host *host, int fd, off_t size)
{
    struct tape *tape = tape_of(host);
    struct step step = {.call = CALL_TRUNCATE, .target = target_of(tape, fd), .offset = (size_t)size};

    return admit(tape, step) ? ftruncate(fd, size) : -1;
}

static int tape_fsync(const struct host *host, int fd)
{
    struct tape *tape = tape_of(host);

    return admit(tape, (struct step){.call = CALL_SYNC, .target = target_of(tape, fd)}) ? 0 : -1;
}

static int tape_unlink(const struct host *host, const char *path)
{
    struct step step = {.call = CALL_UNLINK, .target = TARGET_JOURNAL};

    return admit(tape_of(host), step) ? unlink(path) : -1;
}

void tape_start(struct tape *tape, const char *path)
{
    *tape = (struct tape){
        .host = {tape_create, tape_pwrite, tape_ftruncate, tape_fsync, tape_unlink},
        .self = tape,
    };
    ck_assert_int_eq(stat(path, &tape->image), 0);
    files_get(&tape->start, path);
}

void tape_free(struct tape *tape)
{
    for (size_t i = 0; i < tape->count; i++) {
        buf_free(&tape->steps[i].bytes);
    }
    free(tape->steps);
    files_discard(&tape->start);
}

static bool changes_name(const struct step *step)
{
    return step->call == CALL_CREATE || step->call == CALL_UNLINK;
}

/* Whether a sync that covers the step had returned by the crash. */
static bool is_synced(const struct tape *tape, size_t step, size_t crash)
{
    enum target target = changes_name(&tape->steps[step]) ? TARGET_FOLDER : tape->steps[step].target;

    for (size_t i = step + 1; i < crash; i++) {
        if (tape->steps[i].call == CALL_SYNC && tape->steps[i].target == target) {
            return true;
        }
    }
    return false;
}

static void store_part(struct buf *file, const struct step *step, size_t from, size_t to)
{
    if (from < to) {
        buf_resize(file, MAX(file->size, step->offset + to));
        memcpy(file->data + step->offset + from, step->bytes.data + from, to - from);
    }
}

/* Each of the host's sectors is written, torn or left, and the file may have grown without its bytes. */
static void store_some(struct buf *file, const struct step *step, uint64_t *seed)
{
    if (test_random(seed) % 2) {
        buf_resize(file, MAX(file->size, step->offset + step->bytes.size));
    }
    for (size_t from = 0, to; from < step->bytes.size; from = to) {
        to = MIN(from + HOST_SECTOR - (step->offset + from) % HOST_SECTOR, step->bytes.size);
        uint32_t fate = test_random(seed) % 5;
        if (fate < 3) {
            store_part(file, step, from, fate == 0 ? from + test_random(seed) % MAX(to - from, 1) : to);
        }
    }
}

enum share {
    SHARE_NONE,
    SHARE_START,
    SHARE_SOME,
    SHARE_ALL,
};

static void replay(const struct step *step, enum share share, uint64_t *seed, struct files *files)
{
    struct buf *file = step->target == TARGET_IMAGE ? &files->image : &files->journal;

    if (share == SHARE_NONE) {
        return;
    }
    if (changes_name(step)) {
        files->has_journal = step->call == CALL_CREATE;
        files->journal.size = 0;
    } else if (step->call == CALL_TRUNCATE) {
        buf_resize(file, step->offset);
    } else if (step->call == CALL_WRITE && share == SHARE_SOME) {
        store_some(file, step, seed);
    } else if (step->call == CALL_WRITE) {
        store_part(file, step, 0,
                   share == SHARE_ALL ? step->bytes.size : test_random(seed) % step->bytes.size);
    }
}

void tape_crash(const struct tape *tape, size_t at, enum crash crash, uint64_t *seed, struct files *files)
{
    static const enum share unsynced[] = {SHARE_NONE, SHARE_SOME, SHARE_ALL};

    *files = (struct files){.has_journal = tape->start.has_journal};
    buf_add(&files->image, tape->start.image.data, tape->start.image.size);
    buf_add(&files->journal, tape->start.journal.data, tape->start.journal.size);
    for (size_t i = 0; i <= at && i < tape->count; i++) {
        enum share share = i < at ? SHARE_ALL : test_random(seed) % 4 ? SHARE_START : SHARE_NONE;
        if (crash == CRASH_POWER && !is_synced(tape, i, at)) {
            share = unsynced[test_random(seed) % COUNT_OF(unsynced)];
        }
        replay(&tape->steps[i], share, seed, files);
    }
}

void tape_describe(const struct tape *tape, struct buf *out)
{
    static const char *const calls[] = {"create", "write", "truncate", "sync", "unlink"};
    static const char *const targets[] = {"image", "journal", "folder"};

    for (size_t i = 0; i < tape->count; i++) {
        const struct step *step = &tape->steps[i];
        if (i == 0 || step->call != step[-1].call || step->target != step[-1].target) {
            buf_printf(out, "%s%s %s", i ? ", " : "", calls[step->call], targets[step->target]);
        }
    }
}
