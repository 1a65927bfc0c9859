/* flop cat, get and extract. */
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/batch.h"
#include "cli/console.h"
#include "cli/hostfs.h"
#include "cli/memory.h"
#include "cli/pattern.h"
#include "cli/tree.h"

struct export
{
    struct job *job;
    struct buf path; /* on the disk */
    struct buf bytes;
};

/* Appends a file, and says whether what it gave is to be used. A broken one fails the job all the same. */
static bool read_file(struct job *job, struct node *node, const char *path, struct buf *bytes)
{
    int status = node_read(node, bytes);
    const char *cause = volume_error(job->volume);

    if (status == 0) {
        job_warn_of_omission(job, node, path);
    }
    if (status != -EIO) {
        return job_did(job, path, status);
    }
    if (!job_has(job, OPTION_SALVAGE)) {
        return job_fail(job, path, "%s; --salvage gives what can be reached", cause);
    }
    job_fail(job, path, "%s; salvaged %zu bytes", cause, bytes->size);
    return true;
}

int run_cat(const struct arguments *arguments)
{
    struct job job = job_start(arguments);
    struct paths paths = {0};

    if (job_open(&job)) {
        paths_of_operands(&job, job_top(&job), 1, arguments->count, MATCH_FILES | MATCH_STRUCTURAL, &paths);
        for (size_t i = 0; i < paths.count && !console_ended(); i++) {
            const char *path = paths.items[i];
            struct node *node = tree_find(&job, job_top(&job), path, NULL);

            if (node && node_is_folder(node)) {
                job_fail(&job, path, "is a folder; `flop ls` lists its files");
            } else if (node && job_has(&job, OPTION_MEMORY)) {
                cat_memory(&job, node, path);
            } else if (node && !read_file(&job, node, path, &job.out)) {
                job.out.size = 0;
            }
            job_flush(&job);
        }
    }
    paths_free(&paths);
    return job_finish(&job);
}

/* Whether a file that this job has copied has a path that differs only in case. */
static bool has_twin(const struct job *job, const char *path)
{
    for (size_t at = 0; at < job->copied.size;) {
        const char *other = (const char *)job->copied.data + at;

        if (strcasecmp(other, path) == 0 && strcmp(other, path) != 0) {
            return true;
        }
        at += strlen(other) + 1;
    }
    return false;
}

static void export_node(struct export *export, struct node *node, int folder, const char *name);

static void export_children(struct export *export, struct node *parent, int folder)
{
    uint64_t cursor = 0;

    for (struct node *node; (node = node_next(parent, &cursor, false));) {
        size_t size = path_push(&export->path, node_name(node));

        export_node(export, node, folder, node_name(node));
        export->path.size = size;
    }
}

/* A reproducible build wants what the image says, and not when this host wrote it. */
static struct timespec time_of_copy(struct node *node, const struct node_status *about)
{
    return about->dated && date_is_fixed() ? (struct timespec){.tv_sec = date_to_time(about->date)}
                                           : node_time(node);
}

static void export_node(struct export *export, struct node *node, int folder, const char *name)
{
    struct job *job = export->job;
    const char *path = buf_text(&export->path);
    struct node_status about;
    struct stat there;
    struct error error;
    int status = 0;

    node_status(node, &about);
    export->bytes.size = 0;
    if (about.is_folder && about.damaged) {
        status = fail(&error, EIO, "the folder cannot be read; `flop check` says why");
    } else if (about.is_folder) {
        status = hostfs_enter(folder, name, &error);
        if (status >= 0) {
            export_children(export, node, status);
            close(status);
        }
    } else if (has_twin(job, path) && hostfs_is_other_spelling(folder, name)) {
        status = fail(&error, EEXIST,
                      "the host ignores case, so this would replace another file's copy; use `flop cat`");
    } else if (job_has(job, OPTION_NO_CLOBBER) && fstatat(folder, name, &there, AT_SYMLINK_NOFOLLOW) == 0) {
        status = fail(&error, EEXIST, "the host has a file of this name already");
    } else if (read_file(job, node, path, &export->bytes)) {
        struct hostfs_file file = {name, buf_span(&export->bytes), about.locked, time_of_copy(node, &about)};

        status = hostfs_write(folder, &file, job->image, &error);
        job->files += status == 0;
        buf_add(&job->copied, path, strlen(path) + 1);
    }
    if (status < 0) {
        job_fail(job, path, "%s", error.text);
    }
}

/* A view that converts leaves out a broken file, since no one can tell what it is, but it must be named. */
static void name_if_broken(struct node *node, const char *path, void *context)
{
    struct node_status status;

    node_status(node, &status);
    if (status.damaged && !status.is_folder) {
        job_fail(context, path, "is broken; --salvage, without --%s, gives what can be reached",
                 job_has(context, OPTION_TEXT) ? "text" : "pictures");
    }
}

/* Copies what is at a path on the disk to the same path below the host's folder. "/" is the whole disk. */
static void export_path(struct job *job, const char *path, int top)
{
    struct export export = {.job = job};
    struct node *node = tree_find(job, job_top(job), path, &export.path);
    struct error error;

    if (node && export.path.size == 0) {
        export_children(&export, node, top);
    } else if (node) {
        int folder = hostfs_enter_parents(top, buf_text(&export.path), &error);

        if (folder >= 0 || job_fail(job, path, "%s", error.text)) {
            export_node(&export, node, folder, node_name(node));
            close(folder);
        }
    }
    if (node && (job_has(job, OPTION_TEXT) || job_has(job, OPTION_PICTURES)) && node_is_folder(node) &&
        node_walk(volume_view(job->volume, VIEW_FILES), buf_text(&export.path), &node) == 0) {
        tree_visit(node, name_if_broken, job);
    }
    buf_free(&export.path);
    buf_free(&export.bytes);
}

/* Copies one file or folder to the path that --as gives, which starts from the host's folder. */
static void export_as(struct job *job, const char *path, int top)
{
    struct export export = {.job = job};
    struct node *node = tree_find(job, job_top(job), path, &export.path);
    const char *as = job->arguments->given[OPTION_AS];
    struct buf above = {0};

    buf_add(&above, as, (size_t)(path_last(as) - as));
    buf_add_byte(&above, '.');
    int folder = node ? openat(top, buf_text(&above), O_RDONLY | O_DIRECTORY) : -1;
    if (folder >= 0) {
        export_node(&export, node, folder, path_last(as));
        close(folder);
    } else if (node) {
        job_fail(job, path, "cannot be copied to %s: %s", as, strerror(errno));
    }
    buf_free(&above);
    buf_free(&export.path);
    buf_free(&export.bytes);
}

/* The folder that -C names, or a negative number after failing the job. From here on, a signal waits for the
 * copy that is being made. */
static int open_target(struct job *job)
{
    const char *named = job->arguments->given[OPTION_DIRECTORY];
    struct error error;
    struct job target = {.arguments = job->arguments, .image = named ? named : "."};
    int folder = hostfs_open_target(target.image, &error);

    if (folder < 0) {
        job_fail(&target, NULL, "%s", error.text);
    }
    job->status |= job_finish(&target);
    console_defer_signals();
    return folder;
}

int run_get(const struct arguments *arguments)
{
    if (arguments->given[OPTION_AS] && (arguments->count == 1 || !*path_last(arguments->given[OPTION_AS]))) {
        return usage_error(arguments->command, "--as takes a file's name, and needs one NAME on the disk");
    }
    struct job job = job_start(arguments);
    int folder = job_open(&job) ? open_target(&job) : -1;
    struct paths paths = {0};

    if (folder >= 0) {
        if (arguments->count == 1) {
            export_path(&job, "/", folder);
        }
        paths_of_operands(&job, job_top(&job), 1, arguments->count, MATCH_ANY, &paths);
        for (size_t i = 0; i < paths.count; i++) {
            (job_has(&job, OPTION_AS) ? export_as : export_path)(&job, paths.items[i], folder);
        }
        close(folder);
    }
    paths_free(&paths);
    return job_finish(&job);
}

static void extract(struct job *job, const struct source *source, bool alone, const void *context)
{
    const int *target = context;
    struct error error;
    int folder = hostfs_enter_parents(*target, source->place, &error);

    (void)alone;
    if (folder >= 0) {
        int parent = folder;

        folder = hostfs_enter(parent, path_last(source->place), &error);
        close(parent);
    }
    if (folder >= 0 || job_fail(job, NULL, "%s", error.text)) {
        export_path(job, "/", folder);
        close(folder);
    }
}

static void summarise(const struct tally *tally, struct buf *out)
{
    buf_add_text(out, "extracted ");
    add_count(out, tally->files, "file");
    buf_add_text(out, " from ");
    add_count(out, tally->opened, "image");
    if (tally->troubled > 0) {
        buf_printf(out, ", %lu of them incomplete", tally->troubled);
    }
    tally_end_summary(tally, out);
}

int run_extract(const struct arguments *arguments)
{
    if (!arguments->given[OPTION_DIRECTORY]) {
        return usage_error(arguments->command, "-C DIR is missing: it says where the folders go");
    }
    struct job job = job_start(arguments);
    int target = open_target(&job);
    struct stat about;

    if (target >= 0) {
        struct batch batch = {.work = extract,
                              .context = &target,
                              .with_progress = true,
                              .avoided = fstat(target, &about) == 0 ? &about : NULL};
        struct tally tally = batch_run(arguments, &batch);

        if (!job_has(&job, OPTION_QUIET)) {
            summarise(&tally, &job.out);
        }
        job.status = tally.status;
        close(target);
    }
    return job_finish(&job);
}
