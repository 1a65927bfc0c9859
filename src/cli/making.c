/* flop format and convert. */
#include "cli/console.h"
#include "cli/job.h"
#include "cli/usage.h"
#include "container/container.h"
#include "volume/survey.h"

/* Writes the bytes as the image at `path`, which the job's messages then name. */
static bool create(struct job *job, const char *path, const struct buf *bytes)
{
    struct error error;

    console_defer_signals();

    int status = image_create(path, buf_span(bytes), container_path_is_gzip(path),
                              job_has(job, OPTION_OVERWRITE), &error);

    job->image = path;
    if (status == -EEXIST) {
        return job_fail(job, NULL, "the file exists already; --force overwrites it");
    }
    return status == 0 || job_fail(job, NULL, "%s", error.text);
}

static bool format(struct job *job, struct fs *system)
{
    const struct arguments *arguments = job->arguments;
    struct format_request request = {
        .type = arguments->given[OPTION_NEW_TYPE],
        .label = arguments->given[OPTION_LABEL],
        .tracks = arguments->number[OPTION_TRACKS],
        .sides = arguments->number[OPTION_SIDES],
        .sectors = arguments->number[OPTION_SECTORS],
        .density = (enum density)arguments->number[OPTION_DENSITY],
        .date = date_now(),
        .system = system,
        .greeting = arguments->given[OPTION_GREETING],
    };
    struct buf bytes = {0};
    struct error error;
    bool made = fs_format(&request, job->image, &bytes, &error) < 0 ? job_fail(job, NULL, "%s", error.text)
                                                                    : create(job, job->image, &bytes);

    buf_free(&bytes);
    return made;
}

static bool format_with_system(struct job *job, const char *path)
{
    struct image *image = NULL;
    struct fs *system = NULL;
    struct error error;
    bool made = image_open(path, NULL, &image, &error) < 0 || fs_open(image, NULL, &system, &error) < 0
                    ? job_fail(job, NULL, "cannot take the DOS from %s: %s", path, error.text)
                    : format(job, system);

    fs_close(system);
    image_close(image);
    return made;
}

int run_format(const struct arguments *arguments)
{
    struct arguments sized = *arguments;
    const char *system = arguments->given[OPTION_SYSTEM];
    struct error error;

    if (!arguments->given[OPTION_NEW_TYPE]) {
        return usage_error(arguments->command, "-t TYPE is missing: it says which DOS the disk is for");
    }

    /* mkfs(8) hands the size on as an operand. */
    if (arguments->count > 1 && option_set(OPTION_SECTORS, arguments->operands[1], &sized, &error) < 0) {
        return usage_error(arguments->command, "%s", error.text);
    }
    struct job job = job_start(&sized);
    bool made = system ? format_with_system(&job, system) : format(&job, NULL);

    if (made && job_has(&job, OPTION_VERBOSE) && job_open(&job)) {
        struct facts facts = {0};

        survey_disk(job.volume, &facts);
        facts_print(&facts, &job.out);
        facts_free(&facts);
    }
    return job_finish(&job);
}

int run_convert(const struct arguments *arguments)
{
    struct job job = job_start(arguments);
    const char *path = arguments->operands[1];
    struct image *image = NULL;
    struct buf bytes = {0};
    struct error error;

    if (image_open(job.image, NULL, &image, &error) < 0) {
        job_fail(&job, NULL, "%s", error.text);
    } else if (fs_convert(image, path, &bytes, &error) < 0) {
        job_fail(&job, NULL, "cannot convert it to %s: %s", path, error.text);
    }
    image_close(image);
    if (job.status == 0) {
        create(&job, path, &bytes);
    }
    buf_free(&bytes);
    return job_finish(&job);
}
