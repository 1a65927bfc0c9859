/* flop info and map. */
#include "cli/json.h"
#include "cli/tree.h"
#include "map/chart.h"

/* Describes a file, or with NULL the disk. */
static void describe(struct job *job, struct node *node, const char *path)
{
    struct facts facts = {0};

    if (node) {
        survey_file(node, true, &facts);
    } else {
        survey_disk(job->volume, &facts);
    }
    if (job_has(job, OPTION_JSON)) {
        json_open(&job->out, NULL, '{');
        json_text(&job->out, "image", job->image);
        if (node) {
            json_text(&job->out, "path", path);
        }
        json_facts(&job->out, &facts);
        json_end(&job->out);
    } else {
        facts_print(&facts, &job->out);
    }
    facts_free(&facts);
}

int run_info(const struct arguments *arguments)
{
    struct job job = job_start(arguments);
    struct buf path = {0};

    if (job_open(&job)) {
        struct node *top = job_top(&job);
        struct node *node = arguments->count > 1 ? tree_find(&job, top, arguments->operands[1], &path) : top;

        if (node) {
            describe(&job, path.size > 0 ? node : NULL, buf_text(&path));
        }
    }
    buf_free(&path);
    return job_finish(&job);
}

int run_map(const struct arguments *arguments)
{
    struct job job = job_start(arguments);

    if (job_open(&job)) {
        struct map map = {0};

        survey_map(job.volume, &map);
        if (job_has(&job, OPTION_SVG)) {
            map_print_svg(&map, &job.out);
        } else {
            map_print(&map, job_wants_colour(&job), &job.out);
        }
        map_free(&map);
    }
    return job_finish(&job);
}
