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
    MAX_ERRANDS = 32,
    MAX_ROUNDS = 2,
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

struct scouts {
    pthread_mutex_t lock;
    pthread_cond_t work;
    pthread_cond_t done;
    pthread_t threads[MAX_SCOUTS];
    size_t thread_count;
    bool started;
    bool dismissed;
    struct errand *errands[MAX_ERRANDS]; /* the oldest first */
    size_t count;
    size_t waiting_bytes;
    struct volume *spent[MAX_SPENT]; /* to be closed */
    size_t spent_count;
};

struct scouts *scouts_new(void)
{
    struct scouts *scouts = mem_alloc(1, sizeof *scouts);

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
    for (size_t i = 0; i < scouts->count; i++) {
        errand_free(scouts->errands[i]);
    }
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

static struct errand *next_waiting(const struct scouts *scouts)
{
    for (size_t i = 0; i < scouts->count && scouts->waiting_bytes <= MAX_WAITING_BYTES; i++) {
        if (scouts->errands[i]->progress == WAITING) {
            return scouts->errands[i];
        }
    }
    return NULL;
}

static void *scout(void *context)
{
    struct scouts *scouts = context;

    cores_give_way();
    pthread_mutex_lock(&scouts->lock);
    while (!scouts->dismissed) {
        struct errand *errand = next_waiting(scouts);

        if (scouts->spent_count > 0) {
            close_spent(scouts);
            continue;
        }
        if (!errand) {
            pthread_cond_wait(&scouts->work, &scouts->lock);
            continue;
        }
        errand->progress = UNDER_WAY;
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

/* The list itself changes only under both locks, so either is enough to search it. */
static size_t find(const struct scouts *scouts, const struct place *place, const char *path)
{
    size_t at = 0;

    while (at < scouts->count && (scouts->errands[at]->place != place ||
                                  (!place && strcmp(scouts->errands[at]->path, path) != 0))) {
        at++;
    }
    return at;
}

static void add(struct mount *mount, const struct errand *model, const char *path)
{
    struct scouts *scouts = mount->scouts;

    if (!scouts->started) {
        start(scouts, mount->cores);
    }
    if (scouts->thread_count == 0 || scouts->count == MAX_ERRANDS ||
        find(scouts, model->place, path) < scouts->count) {
        return;
    }
    struct errand *errand = mem_alloc(1, sizeof *errand);
    *errand = *model;
    errand->path = mem_string(path);
    errand->own = mount->device;
    pthread_mutex_lock(&scouts->lock);
    scouts->errands[scouts->count++] = errand;
    pthread_mutex_unlock(&scouts->lock);
    pthread_cond_signal(&scouts->work);
}

/* Waits for the errand if it is under way. NULL past the end. */
static struct errand *take(struct scouts *scouts, size_t at)
{
    if (at == scouts->count) {
        return NULL;
    }
    struct errand *errand = scouts->errands[at];
    pthread_mutex_lock(&scouts->lock);
    while (errand->progress == UNDER_WAY) {
        pthread_cond_wait(&scouts->done, &scouts->lock);
    }
    memmove(&scouts->errands[at], &scouts->errands[at + 1], (--scouts->count - at) * sizeof(struct errand *));
    if (scouts->waiting_bytes > MAX_WAITING_BYTES) {
        pthread_cond_broadcast(&scouts->work);
    }
    scouts->waiting_bytes -= bytes_of(errand);
    pthread_mutex_unlock(&scouts->lock);
    return errand;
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
    struct errand *errand =
        place->member ? NULL : take(mount->scouts, find(mount->scouts, NULL, place->path));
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
    struct errand *errand = take(mount->scouts, find(mount->scouts, place, place->path));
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
    errand_free(take(mount->scouts, find(mount->scouts, place, place->path)));
}

void scouts_dispose(struct mount *mount, struct volume *volume)
{
    struct scouts *scouts = mount->scouts;

    /* Only a scout that has other work is awake to do it, and a hard disk's memory is wanted at once. */
    pthread_mutex_lock(&scouts->lock);
    bool left = scouts->count > 0 && scouts->spent_count < MAX_SPENT &&
                volume_image_size(volume) <= MAX_WAITING_BYTES / MAX_SPENT;
    if (left) {
        scouts->spent[scouts->spent_count++] = volume;
    }
    pthread_mutex_unlock(&scouts->lock);
    if (!left) {
        volume_close(volume);
    }
}

void scouts_tend(struct mount *mount)
{
    struct scouts *scouts = mount->scouts;

    pthread_mutex_lock(&scouts->lock);
    close_spent(scouts);
    pthread_mutex_unlock(&scouts->lock);
    for (size_t at = scouts->count; at-- > 0;) {
        if (++scouts->errands[at]->rounds > MAX_ROUNDS) {
            errand_free(take(scouts, at));
        }
    }
}
