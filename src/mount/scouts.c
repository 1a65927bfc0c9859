#include "mount/scouts.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/bytes.h"
#include "image/host.h"

enum {
    MAX_SCOUTS = 4,
    MAX_OPENINGS = 32,
    MAX_QUESTIONS = SCOUTS_MOST_FORESEEN + 32,

    /* How many of the housekeeper's rounds each waits to be fetched. */
    OPENING_ROUNDS = 2,
    QUESTION_ROUNDS = 25,

    MAX_SPENT = 4,

    /* No further image is opened while those that wait to be fetched take more than this. */
    MAX_WAITING_BYTES = 8 << 20,
};

enum progress {
    WAITING,
    UNDER_WAY,
    DONE,
};

struct errand {
    struct place *place; /* NULL for a question */
    char *path;
    dev_t own; /* the mount's device */
    struct volume_options options;
    bool reading;
    enum progress progress;
    unsigned rounds;

    struct stamp stamp;
    int result;
    struct error error;
    struct volume *volume;
};

/* It changes only under both locks, so either is enough to search it. */
struct errands {
    struct errand **items; /* the oldest first */
    size_t count;
    size_t begun; /* those before this are no longer waiting */
    size_t most;
    unsigned most_rounds;
};

struct scouts {
    pthread_mutex_t lock;
    pthread_cond_t work;
    pthread_cond_t done;
    pthread_t threads[MAX_SCOUTS];
    size_t thread_count;
    bool started;
    bool dismissed;
    struct errands openings;
    struct errands questions;
    size_t waiting_bytes;
    struct volume *spent[MAX_SPENT]; /* to be closed */
    size_t spent_count;
};

static struct errands errands_new(size_t most, unsigned most_rounds)
{
    return (struct errands){mem_alloc(most, sizeof(struct errand *)), .most = most,
                            .most_rounds = most_rounds};
}

struct scouts *scouts_new(void)
{
    struct scouts *scouts = mem_alloc(1, sizeof *scouts);

    scouts->openings = errands_new(MAX_OPENINGS, OPENING_ROUNDS);
    scouts->questions = errands_new(MAX_QUESTIONS, QUESTION_ROUNDS);
    pthread_mutex_init(&scouts->lock, NULL);
    pthread_cond_init(&scouts->work, NULL);
    pthread_cond_init(&scouts->done, NULL);
    return scouts;
}

static void errand_free(struct errand *errand)
{
    if (errand) {
        volume_close(errand->volume);
        free(errand->path);
        free(errand);
    }
}

static void errands_free(struct errands *errands)
{
    for (size_t i = 0; i < errands->count; i++) {
        errand_free(errands->items[i]);
    }
    free(errands->items);
}

/* Lets go of the scouts' lock meanwhile. */
static void close_spent(struct scouts *scouts)
{
    while (scouts->spent_count > 0) {
        struct volume *volume = scouts->spent[--scouts->spent_count];

        pthread_mutex_unlock(&scouts->lock);
        volume_close(volume);
        pthread_mutex_lock(&scouts->lock);
    }
}

void scouts_free(struct scouts *scouts)
{
    pthread_mutex_lock(&scouts->lock);
    close_spent(scouts);
    scouts->dismissed = true;
    pthread_cond_broadcast(&scouts->work);
    pthread_mutex_unlock(&scouts->lock);
    for (size_t i = 0; i < scouts->thread_count; i++) {
        pthread_join(scouts->threads[i], NULL);
    }
    errands_free(&scouts->openings);
    errands_free(&scouts->questions);
    free(scouts);
}

/* Several scouts that each unpack a hard disk would take more memory than all the rest. A gzip file ends with
 * the size of its content. */
static bool is_bulky(const char *path)
{
    const char *extension = strrchr(path, '.');
    uint8_t size[sizeof(uint32_t)];
    struct stat status;
    int fd = extension && strcasecmp(extension, ".gz") == 0 ? host_open(path, O_RDONLY, &status, NULL) : -1;
    bool bulky = fd >= 0 && status.st_size >= (off_t)sizeof size &&
                 host_read(fd, size, sizeof size, (uint64_t)status.st_size - sizeof size) == 0 &&
                 get_le32(size) > MAX_WAITING_BYTES;

    if (fd >= 0) {
        close(fd);
    }
    return bulky;
}

static void run(struct errand *errand)
{
    /* A link may lead into this very mount. */
    if (path_stamp(errand->path, errand->own, &errand->stamp) < 0 || !S_ISREG(errand->stamp.mode) ||
        is_bulky(errand->path)) {
        errand->stamp = (struct stamp){0};
    } else if (!errand->place) {
        errand->result = volume_probe(errand->path, &errand->options, &errand->error);
    } else if (volume_open(errand->path, &errand->options, &errand->volume, &errand->error) == 0 &&
               errand->reading) {
        node_preload(volume_root(errand->volume), PREFETCH_LARGEST_FILE, PREFETCH_MOST_BYTES);
    }
}

static size_t bytes_of(const struct errand *errand)
{
    return errand->volume ? volume_image_size(errand->volume) : 0;
}

/* Questions may be about a folder that is still far off, so they get the time that is left over. */
static struct errand *begin_next(struct scouts *scouts)
{
    bool may_open =
        scouts->openings.begun < scouts->openings.count && scouts->waiting_bytes <= MAX_WAITING_BYTES;
    struct errands *errands = may_open ? &scouts->openings : &scouts->questions;
    struct errand *errand = errands->begun < errands->count ? errands->items[errands->begun++] : NULL;

    if (errand) {
        errand->progress = UNDER_WAY;
    }
    return errand;
}

static void *scout(void *context)
{
    struct scouts *scouts = context;

    cores_give_way();
    pthread_mutex_lock(&scouts->lock);
    while (!scouts->dismissed) {
        if (scouts->spent_count > 0) {
            close_spent(scouts);
            continue;
        }
        struct errand *errand = begin_next(scouts);
        if (!errand) {
            pthread_cond_wait(&scouts->work, &scouts->lock);
            continue;
        }
        pthread_mutex_unlock(&scouts->lock);
        run(errand);
        pthread_mutex_lock(&scouts->lock);
        errand->progress = DONE;
        scouts->waiting_bytes += bytes_of(errand);
        pthread_cond_signal(&scouts->done);
    }
    pthread_mutex_unlock(&scouts->lock);
    return NULL;
}

/* Only once they are needed, which is after the fork that makes a daemon. They take no signals. */
static void start(struct scouts *scouts, size_t cores)
{
    sigset_t all;
    sigset_t before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    for (size_t i = 0; cores > 1 && i < MIN(cores, MAX_SCOUTS); i++) {
        scouts->thread_count +=
            pthread_create(&scouts->threads[scouts->thread_count], NULL, scout, scouts) == 0;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    scouts->started = true;
}

static struct errands *errands_for(struct scouts *scouts, const struct place *place)
{
    return place ? &scouts->openings : &scouts->questions;
}

static size_t find(const struct errands *errands, const struct place *place, const char *path)
{
    size_t at = 0;

    while (at < errands->count &&
           (place ? errands->items[at]->place != place : strcmp(errands->items[at]->path, path) != 0)) {
        at++;
    }
    return at;
}

static void add(struct mount *mount, const struct errand *model, const char *path)
{
    struct scouts *scouts = mount->scouts;
    struct errands *errands = errands_for(scouts, model->place);

    if (!scouts->started) {
        start(scouts, mount->cores);
    }
    if (scouts->thread_count == 0 || errands->count == errands->most ||
        find(errands, model->place, path) < errands->count) {
        return;
    }
    struct errand *errand = mem_alloc(1, sizeof *errand);
    *errand = *model;
    errand->path = mem_string(path);
    errand->own = mount->device;
    pthread_mutex_lock(&scouts->lock);
    errands->items[errands->count++] = errand;
    pthread_mutex_unlock(&scouts->lock);
    pthread_cond_signal(&scouts->work);
}

/* Waits for the errand if it is under way. NULL past the end. */
static struct errand *take_at(struct scouts *scouts, struct errands *errands, size_t at)
{
    if (at == errands->count) {
        return NULL;
    }
    struct errand *errand = errands->items[at];
    pthread_mutex_lock(&scouts->lock);
    while (errand->progress == UNDER_WAY) {
        pthread_cond_wait(&scouts->done, &scouts->lock);
    }
    memmove(&errands->items[at], &errands->items[at + 1], (--errands->count - at) * sizeof(struct errand *));
    errands->begun -= at < errands->begun;
    if (scouts->waiting_bytes > MAX_WAITING_BYTES) {
        pthread_cond_broadcast(&scouts->work);
    }
    scouts->waiting_bytes -= bytes_of(errand);
    pthread_mutex_unlock(&scouts->lock);
    return errand;
}

/* The opening of a place or, with NULL, the question about a path. */
static struct errand *take(struct scouts *scouts, const struct place *place, const char *path)
{
    struct errands *errands = errands_for(scouts, place);

    return take_at(scouts, errands, find(errands, place, path));
}

void scouts_ask(struct mount *mount, const struct place *folder, const char *name)
{
    struct buf path = {0};

    buf_printf(&path, "%s/%s", folder->path, name);
    add(mount, &(struct errand){.options = mount->options.volume}, buf_text(&path));
    buf_free(&path);
}

bool scouts_answer(struct mount *mount, const struct place *place, int *result, struct error *error)
{
    struct errand *errand = place->member ? NULL : take(mount->scouts, NULL, place->path);
    bool known = errand && stamps_agree(&errand->stamp, &place->stamp);

    if (known) {
        *result = errand->result;
        *error = errand->error;
    }
    errand_free(errand);
    return known;
}

void scouts_send(struct mount *mount, struct place *place, const struct volume_options *options, bool reading)
{
    add(mount, &(struct errand){.place = place, .options = *options, .reading = reading}, place->path);
}

struct volume *scouts_fetch(struct mount *mount, struct place *place)
{
    struct errand *errand = take(mount->scouts, place, place->path);
    struct volume *volume = NULL;

    if (errand && stamps_agree(&errand->stamp, &place->stamp)) {
        volume = errand->volume;
        errand->volume = NULL;
    }
    errand_free(errand);
    return volume;
}

void scouts_recall(struct mount *mount, struct place *place)
{
    errand_free(take(mount->scouts, place, place->path));
}

void scouts_dispose(struct mount *mount, struct volume *volume)
{
    struct scouts *scouts = mount->scouts;

    /* Only a scout that has other work is awake to do it, and a hard disk's memory is wanted at once. */
    pthread_mutex_lock(&scouts->lock);
    bool left = scouts->openings.count + scouts->questions.count > 0 && scouts->spent_count < MAX_SPENT &&
                volume_image_size(volume) <= MAX_WAITING_BYTES / MAX_SPENT;
    if (left) {
        scouts->spent[scouts->spent_count++] = volume;
    }
    pthread_mutex_unlock(&scouts->lock);
    if (!left) {
        volume_close(volume);
    }
}

static void drop_old(struct scouts *scouts, struct errands *errands)
{
    for (size_t at = errands->count; at-- > 0;) {
        if (++errands->items[at]->rounds > errands->most_rounds) {
            errand_free(take_at(scouts, errands, at));
        }
    }
}

void scouts_tend(struct mount *mount)
{
    struct scouts *scouts = mount->scouts;

    pthread_mutex_lock(&scouts->lock);
    close_spent(scouts);
    pthread_mutex_unlock(&scouts->lock);
    drop_old(scouts, &scouts->openings);
    drop_old(scouts, &scouts->questions);
}
