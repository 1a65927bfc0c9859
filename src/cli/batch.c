/* The main thread walks the operands and prints; workers take images from a ring between the two, whose size
 * bounds the memory. One image, or -j 1, needs no threads. */
#include "cli/batch.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "image/archive.h"
#include "volume/tree/dates.h"

enum {
    TASKS_A_WORKER = 32
};

enum outcome {
    OUTCOME_PENDING,
    OUTCOME_OPENED,
    OUTCOME_UNREADABLE,
    OUTCOME_SKIPPED,
};

struct task {
    struct source source;
    struct buf strings; /* of the source */
    struct job job;
    enum outcome outcome;
};

struct worker {
    struct crew *crew;
    pthread_t thread;
    struct archive *archive; /* the last zip, which the next task is likely to be in too */
    struct buf archive_path;
};

struct crew {
    const struct arguments *arguments;
    const struct batch *batch;
    struct tally tally;
    struct progress progress;
    struct worker inline_worker; /* the main thread, while there are no others */
    struct worker *workers;
    size_t worker_count;
    struct task *ring;
    size_t ring_size;

    /* Counts of tasks. The lock guards these, `closing`, and each task's outcome. */
    size_t added, taken, printed;
    bool closing;
    pthread_mutex_t lock;
    pthread_cond_t task_added, task_done;
};

static void forget_archive(struct worker *worker)
{
    archive_close(worker->archive);
    worker->archive = NULL;
    buf_free(&worker->archive_path);
}

static int open_member(struct worker *worker, const struct source *source, struct image **image,
                       struct error *error)
{
    struct span path = {(const uint8_t *)source->path, source->zip_size};

    if (!worker->archive || !span_equal(path, buf_span(&worker->archive_path))) {
        forget_archive(worker);
        buf_add(&worker->archive_path, path.data, path.size);

        int status = archive_open(buf_text(&worker->archive_path), &worker->archive, error);

        if (status < 0) {
            worker->archive = NULL;
            return status;
        }
    }
    if (source->member >= archive_count(worker->archive)) {
        return fail(error, ESTALE, "the zip file has changed while it was read");
    }
    return archive_image(worker->archive, source->member, image, error);
}

static int open_source(struct worker *worker, struct task *task, struct error *error)
{
    const struct source *source = &task->source;
    struct volume_options how =
        job_volume_options(&task->job, worker->crew->batch->writing && !source->zip_size);
    struct image *image = NULL;

    if (source->problem) {
        return fail(error, EIO, "%s", source->problem);
    }
    if (!source->zip_size) {
        return volume_open(source->path, &how, &task->job.volume, error);
    }
    int status = open_member(worker, source, &image, error);

    return status < 0 ? status : volume_adopt(image, &how, &task->job.volume, error);
}

static enum outcome perform(struct worker *worker, struct task *task)
{
    const struct crew *crew = worker->crew;
    struct job *job = &task->job;
    struct error error;

    if (task->source.is_passed) {
        return OUTCOME_SKIPPED;
    }
    int status = open_source(worker, task, &error);

    if (status == 0) {
        crew->batch->work(job, &task->source, crew->tally.alone, crew->batch->context);
        volume_close(job->volume);
    }
    job->volume = NULL;
    if (status == 0) {
        return OUTCOME_OPENED;
    }
    if (!task->source.is_expected && (status == -ENODEV || status == -EINVAL || status == -EFBIG)) {
        return OUTCOME_SKIPPED;
    }
    job_fail(job, NULL, "%s", error.text);
    if (job_has(job, OPTION_JSON)) {
        json_open(&job->out, NULL, '{');
        json_text(&job->out, "image", job->image);
        json_text(&job->out, "error", error.text);
        json_end(&job->out);
    }
    return OUTCOME_UNREADABLE;
}

static void *serve(void *context)
{
    struct worker *worker = context;
    struct crew *crew = worker->crew;

    pthread_mutex_lock(&crew->lock);
    while (crew->taken < crew->added || !crew->closing) {
        if (crew->taken == crew->added) {
            pthread_cond_wait(&crew->task_added, &crew->lock);
            continue;
        }
        struct task *task = &crew->ring[crew->taken++ % crew->ring_size];

        pthread_mutex_unlock(&crew->lock);

        enum outcome outcome = perform(worker, task);

        pthread_mutex_lock(&crew->lock);
        task->outcome = outcome;
        pthread_cond_signal(&crew->task_done);
    }
    pthread_mutex_unlock(&crew->lock);
    forget_archive(worker);
    return NULL;
}

/* Makes do with as many threads as the host gives, which may be none. */
static void hire(struct crew *crew)
{
    const struct option *jobs = &options[OPTION_JOBS];
    size_t wanted = crew->arguments->number[OPTION_JOBS];

    if (wanted == 0) {
        long cores = sysconf(_SC_NPROCESSORS_ONLN);

        wanted = MIN((size_t)MAX(cores, 1), jobs->most);
    }
    dates_hold_zone();
    crew->ring_size = wanted * TASKS_A_WORKER;
    crew->ring = mem_alloc(crew->ring_size, sizeof *crew->ring);
    crew->workers = mem_alloc(wanted, sizeof *crew->workers);
    for (; wanted > 1 && crew->worker_count < wanted; crew->worker_count++) {
        struct worker *worker = &crew->workers[crew->worker_count];

        worker->crew = crew;
        if (pthread_create(&worker->thread, NULL, serve, worker) != 0) {
            break;
        }
    }
}

static void conclude(struct crew *crew, struct task *task)
{
    struct tally *tally = &crew->tally;
    struct job *job = &task->job;

    tally->unreadable += task->outcome == OUTCOME_UNREADABLE;
    tally->skipped += task->outcome == OUTCOME_SKIPPED;
    if (task->outcome == OUTCOME_OPENED) {
        tally->opened++;
        tally->files += job->files;
        tally->troubled += job->status != 0;
        tally->damaged += (job->status & STATUS_DAMAGED) != 0;
        tally->repaired += job->status == STATUS_REPAIRED;
    }
    if (job->out.size > 0 || job->messages.size > 0) {
        progress_hide(&crew->progress);
    }
    tally->status |= job_finish(job);
    buf_free(&task->strings);
    progress_step(&crew->progress);
}

/* Prints the tasks that are done, in order, and waits for them while more than `most` are left. */
static void drain(struct crew *crew, size_t most)
{
    pthread_mutex_lock(&crew->lock);
    while (crew->printed < crew->added) {
        struct task *task = &crew->ring[crew->printed % crew->ring_size];

        if (task->outcome != OUTCOME_PENDING) {
            crew->printed++;
            pthread_mutex_unlock(&crew->lock);
            conclude(crew, task);
            pthread_mutex_lock(&crew->lock);
        } else if (crew->added - crew->printed > most) {
            pthread_cond_wait(&crew->task_done, &crew->lock);
        } else {
            break;
        }
    }
    pthread_mutex_unlock(&crew->lock);
}

static void fill(struct task *task, const struct arguments *arguments, const struct source *source)
{
    *task = (struct task){.source = *source};
    buf_printf(&task->strings, "%s%c%s%c%s", source->path, 0, source->place, 0,
               source->problem ? source->problem : "");
    task->source.path = buf_text(&task->strings);
    task->source.place = strchr(task->source.path, '\0') + 1;
    task->source.problem = source->problem ? strchr(task->source.place, '\0') + 1 : NULL;
    task->job = (struct job){.arguments = arguments, .image = task->source.path};
}

static bool add_task(const struct source *source, void *context)
{
    struct crew *crew = context;

    if (source->is_operand && crew->arguments->count == 1) {
        crew->tally.alone = true;
    } else if (!crew->ring) {
        hire(crew);
    }
    if (crew->worker_count == 0) {
        struct task task;

        fill(&task, crew->arguments, source);
        task.outcome = perform(&crew->inline_worker, &task);
        conclude(crew, &task);
    } else {
        fill(&crew->ring[crew->added % crew->ring_size], crew->arguments, source);
        pthread_mutex_lock(&crew->lock);
        crew->added++;
        pthread_cond_signal(&crew->task_added);
        pthread_mutex_unlock(&crew->lock);
        drain(crew, crew->ring_size - 1);
    }
    return !console_ended();
}

static bool count_source(const struct source *source, void *context)
{
    struct progress *progress = context;

    (void)source;
    progress->total++;
    return !console_ended();
}

static void dismiss(struct crew *crew)
{
    drain(crew, 0);
    pthread_mutex_lock(&crew->lock);
    crew->closing = true;
    pthread_cond_broadcast(&crew->task_added);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->worker_count; i++) {
        pthread_join(crew->workers[i].thread, NULL);
    }
    forget_archive(&crew->inline_worker);
    free(crew->workers);
    free(crew->ring);
}

struct tally batch_run(const struct arguments *arguments, const struct batch *batch)
{
    struct crew crew = {
        .arguments = arguments,
        .batch = batch,
        .inline_worker = {.crew = &crew},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .task_added = PTHREAD_COND_INITIALIZER,
        .task_done = PTHREAD_COND_INITIALIZER,
    };

    if (batch->with_progress && console_is_terminal(STDERR_FILENO)) {
        sources_walk(arguments, batch->avoided, count_source, &crew.progress);
    }
    sources_walk(arguments, batch->avoided, add_task, &crew);
    dismiss(&crew);
    progress_hide(&crew.progress);
    return crew.tally;
}

void add_count(struct buf *out, unsigned long count, const char *noun)
{
    buf_printf(out, "%lu %s%s", count, noun, count == 1 ? "" : "s");
}

void tally_end_summary(const struct tally *tally, struct buf *out)
{
    if (tally->unreadable > 0) {
        buf_printf(out, "; %lu not readable", tally->unreadable);
    }
    if (tally->skipped > 0) {
        buf_add_text(out, "; ");
        add_count(out, tally->skipped, "other file");
        buf_add_text(out, " skipped");
    }
    buf_add_text(out, console_ended() ? "; interrupted\n" : "\n");
}
