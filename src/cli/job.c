#include "cli/job.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/hostfs.h"
#include "picture/formats.h"

enum {
    MOST_OPERANDS_TRIED = 2
};

struct job job_start(const struct arguments *arguments)
{
    return (struct job){.arguments = arguments, .image = arguments->operands[0]};
}

void job_flush(struct job *job)
{
    console_print(&job->out);
    console_warn(&job->messages);
}

int job_finish(struct job *job)
{
    volume_close(job->volume);
    job_flush(job);
    buf_free(&job->out);
    buf_free(&job->messages);
    buf_free(&job->notes);
    buf_free(&job->copied);
    return job->status;
}

bool job_has(const struct job *job, enum option_id id)
{
    return job->arguments->given[id] != NULL;
}

bool job_wants_colour(const struct job *job)
{
    unsigned colouring = job->arguments->number[OPTION_COLOR];
    const char *no_colour = getenv("NO_COLOR");

    if (colouring != COLOURING_AUTO) {
        return colouring == COLOURING_ALWAYS;
    }
    return !(no_colour && *no_colour) && console_is_terminal(STDOUT_FILENO);
}

PRINTF_LIKE(3, 0)
static void add_message(struct job *job, const char *name, const char *format, va_list arguments)
{
    struct buf text = {0};

    buf_printf(&text, "%s: %s%s", job->image, name ? name : "", name ? ": " : "");
    buf_vprintf(&text, format, arguments);
    console_add_message(&job->messages, buf_text(&text));
    buf_free(&text);
}

bool job_fail(struct job *job, const char *name, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    add_message(job, name, format, arguments);
    va_end(arguments);
    job->status |= command_failure(job->arguments->command);
    return false;
}

void job_warn(struct job *job, const char *name, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    add_message(job, name, format, arguments);
    va_end(arguments);
}

/* Takes over the volume's warnings. They are about a change, so they wait for its commit. */
static void collect_warnings(struct job *job)
{
    for (const char *warning; (warning = volume_take_warning(job->volume));) {
        struct buf text = {0};

        buf_printf(&text, "%s: %s", job->image, warning);
        console_add_message(&job->notes, buf_text(&text));
        buf_free(&text);
    }
}

bool job_did(struct job *job, const char *name, int status)
{
    collect_warnings(job);
    return status >= 0 || job_fail(job, name, "%s", volume_error(job->volume));
}

struct volume_options job_volume_options(const struct job *job, bool writing)
{
    const char *format = job->arguments->given[OPTION_PICTURES_AS];

    return (struct volume_options){
        .writer = writing ? "flop" : NULL,
        .type = job->arguments->given[OPTION_TYPE],
        .naming = (enum naming)job->arguments->number[OPTION_NAMES],
        .force = job_has(job, OPTION_FORCE),
        .strict = job_has(job, OPTION_STRICT),
        .durable = true,
        .picture_format =
            format && *format ? picture_formats[job->arguments->number[OPTION_PICTURES_AS]] : NULL,
    };
}

static bool is_image(const char *path)
{
    struct volume *volume = NULL;
    struct error error;
    struct stat about;

    if (stat(path, &about) < 0 || !S_ISREG(about.st_mode) ||
        volume_open(path, &(struct volume_options){0}, &volume, &error) < 0) {
        return false;
    }
    volume_close(volume);
    return true;
}

/* The image, if the user has put it last, as cp would have it, or second. */
static const char *misplaced_image(const struct arguments *arguments)
{
    size_t places[MOST_OPERANDS_TRIED] = {arguments->count - 1, 1};

    for (size_t i = 0; i < MIN(arguments->count - 1, MOST_OPERANDS_TRIED); i++) {
        if (is_image(arguments->operands[places[i]])) {
            return arguments->operands[places[i]];
        }
    }
    return NULL;
}

bool job_fail_to_open(struct job *job, int status, const struct error *error)
{
    bool no_image = status == -ENOENT || status == -ENODEV || status == -EINVAL || status == -EISDIR;
    const char *image = no_image ? misplaced_image(job->arguments) : NULL;

    if (image) {
        return job_fail(job, NULL, "%s; the image comes first: flop %s %s %s", error->text,
                        job->arguments->command->name, image, job->image);
    }
    return job_fail(job, NULL, "%s", error->text);
}

static bool open_volume(struct job *job, bool writing)
{
    struct volume_options how = job_volume_options(job, writing);
    struct error error;
    int status = volume_open(job->image, &how, &job->volume, &error);

    return status == 0 || job_fail_to_open(job, status, &error);
}

bool job_open(struct job *job)
{
    return open_volume(job, false);
}

static bool is_writable(struct job *job)
{
    const char *reason = volume_read_only(job->volume);

    return !reason || job_fail(job, NULL, "cannot be changed: %s", reason);
}

int job_change(struct job *job, bool (*changes)(struct job *job, void *context), void *context)
{
    console_defer_signals();
    if (open_volume(job, true) && is_writable(job) && job_did(job, NULL, volume_begin(job->volume))) {
        bool whole = changes(job, context) && !console_ended();
        int status = volume_end(job->volume, whole);

        if (whole && job_did(job, NULL, status)) {
            console_warn(&job->notes);
        }
    }
    return job_finish(job);
}

struct node *job_top(struct job *job)
{
    if (job_has(job, OPTION_TEXT) || job_has(job, OPTION_BASIC) || job_has(job, OPTION_ASSEMBLER)) {
        return volume_view(job->volume, VIEW_TEXT);
    }
    if (job_has(job, OPTION_PICTURES) || job_has(job, OPTION_PICTURES_AS)) {
        return volume_view(job->volume, VIEW_PICTURES);
    }
    if (job_has(job, OPTION_RAW)) {
        return volume_view(job->volume, VIEW_RAW);
    }
    return job_has(job, OPTION_DELETED) ? volume_view(job->volume, VIEW_DELETED) : volume_root(job->volume);
}

static size_t size_before_suffix(const char *name)
{
    size_t size = strlen(name);

    return size >= SUFFIX_SIZE && name[size - (SUFFIX_SIZE - 1)] == '#' ? size - (SUFFIX_SIZE - 1) : size;
}

void job_note_name(struct job *job, const char *typed, const struct node *node)
{
    const char *name = path_last(typed);
    size_t size = size_before_suffix(name);
    struct buf text = {0};

    if (size != size_before_suffix(node_name(node)) || strncasecmp(name, node_name(node), size) != 0) {
        buf_printf(&text, "%s: %s: stored as %s", job->image, typed, node_name(node));
    } else if (!node_identity(node).typable && !strchr(name, '%')) {
        buf_printf(&text, "%s: %s: stored as typed, but the DOS cannot open such a name", job->image, typed);
    }
    if (text.size > 0) {
        console_add_message(&job->notes, buf_text(&text));
    }
    buf_free(&text);
}

void job_warn_of_omission(struct job *job, struct node *node, const char *path)
{
    struct omission omission = node_omission(node);
    const char *when = node_view(node) == VIEW_DELETED ? ", once it is undeleted" : "";

    if (omission.flaw) {
        job_warn(job, path, "%s", omission.flaw);
    }
    if (omission.past_program > 0) {
        job_warn(job, path,
                 "%zu bytes after the end of the program are not listed; --raw gives the whole file",
                 omission.past_program);
    }
    if (omission.past_length > 0) {
        job_warn(job, path, "%zu bytes past its stated length are left out; --raw gives the whole file%s",
                 omission.past_length, when);
    }
}
