/* flop info and map. */
#include "cli/hostfs.h"
#include "cli/json.h"
#include "cli/pattern.h"
#include "cli/quoting.h"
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
    struct paths paths = {0};
    struct buf path = {0};

    if (job_open(&job)) {
        paths_expand(&job, job_top(&job), arguments->count > 1 ? arguments->operands[1] : "/", MATCH_ANY,
                     &paths);
    }
    for (size_t i = 0; i < paths.count; i++) {
        path.size = 0;
        struct node *node = tree_find(&job, job_top(&job), paths.items[i], &path);

        buf_add_text(&job.out, i > 0 && !job_has(&job, OPTION_JSON) ? "\n" : "");
        if (node) {
            describe(&job, path.size > 0 ? node : NULL, buf_text(&path));
        }
    }
    paths_free(&paths);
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
            struct buf title = {0};

            quote_for_terminal(&title, path_last(job.image));
            map_print_svg(&map, buf_text(&title), &job.out);
            buf_free(&title);
        } else {
            map_print(&map, job_wants_colour(&job), &job.out);
        }
        map_free(&map);
    }
    return job_finish(&job);
}
