/* Lazy reading, and noticing other programs' writes. The file is never mapped: another program could cut it
 * short, and the next access would kill us. */
#include "image/mirror.h"

#include <fcntl.h>
#include <time.h>
#include <unistd.h>

#include "base/bytes.h"
#include "image/image.h"

enum {
    LONGEST_READ_AHEAD = 16, /* chunks */
    LONGEST_SKIM = 4,        /* chunks, on the stack */

    /* Comparing a byte takes about a hundredth of this. */
    COMPARISON_PAUSE_NS_PER_BYTE = 10,

    /* A file system that keeps fractions of a second has them from the tick. FAT keeps even seconds. */
    FINE_TICK_MS = 20,
    COARSE_TICK_MS = 2000 + FINE_TICK_MS,
    NS_PER_MS = 1000 * 1000,
};

bool stamp_equal(const struct stat *a, const struct stat *b)
{
    return host_same_file(a, b) && a->st_size == b->st_size && host_same_time(a->st_mtim, b->st_mtim) &&
           host_same_time(a->st_ctim, b->st_ctim);
}

void mirror_reopen(struct mirror *mirror)
{
    struct stat status;
    int fd = host_open(mirror->path, fcntl(mirror->fd, F_GETFL) & O_ACCMODE, &status, NULL);

    if (fd < 0) {
        mirror->stale = true;
        return;
    }
    /* A file that was replaced on the server may keep its number here, and then only the new descriptor
     * reaches it. One with another number is not the one that was locked. */
    bool same = host_same_file(&status, &mirror->stamp);
    close(same ? mirror->fd : fd);
    mirror->fd = same ? fd : mirror->fd;
    mirror->stale |= !same;
    habits_forget_times(mirror->fd);
}

void mirror_forget(struct mirror *mirror)
{
    content_free(&mirror->content);
    skim_free(&mirror->skim);
}

int mirror_reset(struct mirror *mirror, struct error *error)
{
    mirror_forget(mirror);
    mirror->stale = false;
    if (mirror->habits.caches) {
        habits_forget(mirror->fd);
    }
    mirror->stamped_at = mirror->compared_at = host_clock();
    if (fstat(mirror->fd, &mirror->stamp) != 0) {
        return fail_errno(error, NULL);
    }
    if (mirror->stamp.st_size > IMAGE_MAX_SIZE) {
        return image_too_large(error);
    }
    content_reserve(&mirror->content, (size_t)mirror->stamp.st_size);
    return 0;
}

static int read_chunks(struct mirror *mirror, size_t first, size_t end, uint8_t *to)
{
    size_t start = first * CHUNK_SIZE;
    size_t size = content_chunk(&mirror->content, end - 1).end - start;
    struct stat status;

    int result = mirror->stale ? -ESTALE : host_read(mirror->fd, to, size, start);
    if (mirror->habits.caches) {
        habits_forget_times(mirror->fd);
    }
    /* A write sets the times before it changes a byte, so looking afterwards is enough. */
    if (result == 0 && (fstat(mirror->fd, &status) != 0 || !stamp_equal(&status, &mirror->stamp))) {
        result = -ESTALE;
    }
    mirror->stale = result == -ESTALE;
    return result;
}

static int load_chunks(struct mirror *mirror, size_t first, size_t end)
{
    struct content *content = &mirror->content;
    int result = read_chunks(mirror, first, end, content->bytes + first * CHUNK_SIZE);

    for (size_t chunk = first; result == 0 && chunk < end; chunk++) {
        struct range range = content_chunk(content, chunk);

        if (skim_has(&mirror->skim, chunk) &&
            !skim_agrees(&mirror->skim, range, content->bytes + range.start)) {
            mirror->stale = true;
            return -ESTALE;
        }
        content_loaded(content, chunk);
    }
    return result;
}

int mirror_skim(struct mirror *mirror, size_t chunk)
{
    const struct content *content = &mirror->content;
    size_t limit = MIN(chunk + MIN(1 + mirror->skim.taken_count / 3, LONGEST_SKIM), content->chunk_count);
    size_t end = chunk + 1;
    uint8_t found[LONGEST_SKIM * CHUNK_SIZE];

    while (end < limit && !content->loaded[end] && !skim_has(&mirror->skim, end)) {
        end++;
    }
    int result = read_chunks(mirror, chunk, end, found);
    for (size_t each = chunk; result == 0 && each < end; each++) {
        skim_take(&mirror->skim, content_chunk(content, each), found + (each - chunk) * CHUNK_SIZE);
    }
    return result;
}

int mirror_load(struct mirror *mirror, struct range range)
{
    const struct content *content = &mirror->content;
    size_t needed = pieces(range.end, CHUNK_SIZE);

    for (size_t first = range.start / CHUNK_SIZE; first < needed; first++) {
        if (content->loaded[first]) {
            continue;
        }
        /* The more has been read, the likelier it is that the rest will be. */
        size_t limit = MIN(needed + MIN(content->loaded_count / 3, LONGEST_READ_AHEAD), content->chunk_count);
        size_t end = first + 1;
        while (end < limit && !content->loaded[end]) {
            end++;
        }
        int result = load_chunks(mirror, first, end);
        if (result < 0) {
            return result;
        }
    }
    return 0;
}

bool mirror_is_racy(const struct mirror *mirror)
{
    struct timespec written = mirror->stamp.st_ctim;
    struct timespec now = {0};

    clock_gettime(CLOCK_REALTIME, &now);
    double age_ms =
        difftime(now.tv_sec, written.tv_sec) * 1e3 + (double)(now.tv_nsec - written.tv_nsec) / 1e6;
    return age_ms < (written.tv_nsec ? FINE_TICK_MS : COARSE_TICK_MS);
}

bool mirror_is_settled(const struct mirror *mirror)
{
    return mirror->compared_at - mirror->stamped_at > (int64_t)COARSE_TICK_MS * NS_PER_MS;
}

/* What cannot be read back cannot be vouched for, so that makes the mirror stale too. */
static void compare(struct mirror *mirror, struct range range)
{
    uint8_t found[CHUNK_SIZE];

    /* A range of more than one chunk is a run of pending writes, so all of those have been copied. */
    const uint8_t *known = content_committed_for(&mirror->content, range.start / CHUNK_SIZE);

    for (size_t at = range.start; at < range.end && !mirror->stale; at += sizeof found) {
        size_t size = MIN(sizeof found, range.end - at);
        mirror->stale = host_read(mirror->fd, found, size, at) < 0 || memcmp(found, known + at, size) != 0;
    }
}

static void compare_skim(struct mirror *mirror, struct range chunk)
{
    uint8_t found[CHUNK_SIZE];

    mirror->stale = mirror->stale || host_read(mirror->fd, found, chunk.end - chunk.start, chunk.start) < 0 ||
                    !skim_agrees(&mirror->skim, chunk, found);
}

bool mirror_check_all(struct mirror *mirror)
{
    mirror->compared_at = host_clock();
    if (mirror->habits.caches) {
        habits_forget(mirror->fd);
    }
    for (size_t chunk = 0; chunk < mirror->content.chunk_count; chunk++) {
        if (mirror->content.loaded[chunk]) {
            compare(mirror, content_chunk(&mirror->content, chunk));
        } else if (skim_has(&mirror->skim, chunk)) {
            compare_skim(mirror, content_chunk(&mirror->content, chunk));
        }
    }
    return !mirror->stale;
}

static bool stamp_holds(struct mirror *mirror, const struct stat *status)
{
    if (!stamp_equal(status, &mirror->stamp)) {
        /* touch, chmod and ln change the times alone, which is no reason to fail a file that is open. */
        if (host_same_file(status, &mirror->stamp) && status->st_size == mirror->stamp.st_size &&
            content_is_whole(&mirror->content) && mirror_check_all(mirror)) {
            mirror->stamp = *status;
            mirror->stamped_at = host_clock();
        } else {
            mirror->stale = true;
        }
    }
    return !mirror->stale;
}

bool mirror_check_written(struct mirror *mirror)
{
    size_t chunks = MIN(mirror->content.loaded_count + mirror->skim.taken_count, mirror->content.chunk_count);
    int64_t pause = (int64_t)chunks * CHUNK_SIZE * COMPARISON_PAUSE_NS_PER_BYTE;

    if (mirror->habits.caches || host_clock() - mirror->compared_at >= pause) {
        return mirror_check_all(mirror);
    }
    for (struct range run = {0}; content_next_run(&mirror->content, &run);) {
        compare(mirror, run);
    }
    return !mirror->stale;
}

void mirror_restamp(struct mirror *mirror)
{
    if (mirror->habits.caches) {
        mirror_reopen(mirror);
        mirror->stamped_at = host_clock();
    }
    /* Another's write may have slipped in just before. Its times pass for ours, but comparing finds it. */
    if (fstat(mirror->fd, &mirror->stamp) != 0 || (size_t)mirror->stamp.st_size != mirror->content.size) {
        mirror->stale = true;
    }
}

bool mirror_changed(struct mirror *mirror)
{
    struct stat status;

    if (mirror->habits.caches && !mirror->stale) {
        mirror_reopen(mirror);
    }
    if (stat(mirror->path, &status) != 0) {
        mirror->stale = true;
    }
    return mirror->stale || !stamp_holds(mirror, &status);
}
