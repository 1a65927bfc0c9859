/* flop show: a whole disk as text that changes where, and only where, the disk's files do. */
#include <string.h>

#include "cli/hex.h"
#include "cli/tree.h"

/* What a file's heading leaves out: it has the path, and the catalog has the room taken. */
static bool is_worth_showing(const struct fact *fact)
{
    return strcmp(fact->key, "name") != 0 && strcmp(fact->key, "units") != 0 &&
           (fact->kind != FACT_FLAG || fact->number);
}

static void show_heading(struct job *job, struct node *node, const char *path)
{
    struct facts facts = {0};
    const char *separator = " (";

    buf_printf(&job->out, "\n==> %s%s", path, node_is_folder(node) ? "/" : "");
    survey_file(node, false, &facts);
    for (const struct fact *fact = facts.items; fact < facts.items + facts.count; fact++) {
        if (is_worth_showing(fact)) {
            buf_printf(&job->out, "%s%s", separator, fact->key);
            separator = ", ";
            if (fact->kind == FACT_TEXT) {
                buf_printf(&job->out, " %s", fact->text);
            } else if (fact->kind != FACT_FLAG) {
                buf_printf(&job->out, " %lld", fact->number);
            }
        }
    }
    if (node_form(node)) {
        buf_printf(&job->out, ", %s", node_form(node)->name);
    }
    buf_add_text(&job->out, ")\n");
    facts_free(&facts);
}

/* Dumps a view of the file, or only the last `tail` bytes of that, under the words. */
static void show_bytes(struct job *job, struct node *node, size_t tail, const char *words)
{
    struct hex_style style = {machines[survey_sectors(job->volume)->geometry.family].glyph, 4,
                              .folding = true};
    struct buf bytes = {0};

    if (node_read(node, &bytes) < 0) {
        buf_printf(&job->out, "--- damaged: %s\n", volume_error(job->volume));
    }
    if (words) {
        buf_printf(&job->out, "--- %s\n", words);
    }
    hex_print(buf_span(&bytes), bytes.size - MIN(tail, bytes.size), &style, &job->out);
    buf_free(&bytes);
}

static void show_file(struct node *node, const char *path, void *context)
{
    struct job *job = context;
    struct node *shown = node_form(node) ? node_in_view(node, VIEW_TEXT) : node;

    show_heading(job, node, path);
    if (node_is_folder(node) || node_identity(node).structural) {
        return;
    }
    if (shown == node) {
        show_bytes(job, node, SIZE_MAX, NULL);
    } else if (job_did(job, path, node_read(shown, &job->out)) && job->out.data[job->out.size - 1] != '\n') {
        buf_add_text(&job->out, "\n--- no line end\n");
    }
    struct omission omission = node_omission(shown);
    if (omission.past_program > 0) {
        show_bytes(job, node, omission.past_program, "after the program");
    }
    if (omission.past_length > 0) {
        show_bytes(job, node_in_view(node, VIEW_RAW), SIZE_MAX,
                   "all its sectors, since there is data past its length");
    }
    job_flush(job);
}

int run_show(const struct arguments *arguments)
{
    struct job job = job_start(arguments);

    if (job_open(&job)) {
        survey_catalog(job.volume, &job.out);
        tree_visit(volume_root(job.volume), show_file, &job);
    }
    return job_finish(&job);
}
