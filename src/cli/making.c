/* flop format and convert. */
#include "cli/console.h"
#include "cli/job.h"
#include "volume/media.h"

/* Says how making the image at `path` went. */
static bool conclude(struct job *job, const char *path, int status, const struct error *error)
{
    if (status == -EEXIST) {
        job->image = path;
        return job_fail(job, NULL, "the file exists already; --force overwrites it");
    }
    return status == 0 || job_fail(job, NULL, "%s", error->text);
}

static bool format(struct job *job)
{
    const struct arguments *arguments = job->arguments;
    struct format_request request = {
        .type = arguments->given[OPTION_NEW_TYPE],
        .label = arguments->given[OPTION_LABEL],
        .tracks = arguments->number[OPTION_TRACKS],
        .sides = arguments->number[OPTION_SIDES],
        .sectors = arguments->number[OPTION_SECTORS],
        .sector_size = arguments->number[OPTION_SECTOR_SIZE],
        .density = (enum density)arguments->number[OPTION_DENSITY],
        .date = date_now(),
        .greeting = arguments->given[OPTION_GREETING],
    };
    struct error error;

    console_defer_signals();
    int status = media_format(&request, arguments->given[OPTION_SYSTEM], job->image,
                              job_has(job, OPTION_OVERWRITE), &error);
    return conclude(job, job->image, status, &error);
}

int run_format(const struct arguments *arguments)
{
    struct arguments sized = *arguments;
    struct error error;

    if (!arguments->given[OPTION_NEW_TYPE]) {
        return usage_error(arguments->command, "-t TYPE is missing: it says which DOS the disk is for");
    }

    /* mkfs(8) hands the size on as an operand. */
    if (arguments->count > 1 && option_set(OPTION_SECTORS, arguments->operands[1], &sized, &error) < 0) {
        return usage_error(arguments->command, "%s", error.text);
    }
    struct job job = job_start(&sized);
    if (format(&job) && job_has(&job, OPTION_VERBOSE) && job_open(&job)) {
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
    struct error error;

    console_defer_signals();
    conclude(&job, path, media_convert(job.image, path, job_has(&job, OPTION_OVERWRITE), &error), &error);
    return job_finish(&job);
}
