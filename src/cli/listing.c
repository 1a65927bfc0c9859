/* flop ls. */
#include <string.h>
#include <time.h>

#include "cli/batch.h"
#include "cli/json.h"
#include "cli/quoting.h"
#include "cli/tree.h"

enum {
    DATE_SIZE = sizeof "1980-01-31",
};

/* The extended attributes that a long listing has room for. One whose value is 0 is left out. */
static const struct detail {
    const char *key;
    const char *label;
    bool with_value;
} details[] = {
    {"type", "", true},
    {"address", "", true},
    {"system", "system", false},
    {"invisible", "invisible", false},
    {"protection", "prot=", true},
};

struct listing {
    struct job *job;
    bool deleted;
    bool any_date;
    size_t detail_width;
};

static void add_detail(const struct detail *detail, const struct fact *fact, struct buf *out)
{
    if (fact->kind == FACT_TEXT && strcmp(fact->key, detail->key) == 0 && strcmp(fact->text, "0") != 0) {
        buf_printf(out, "%s%s%s", out->size > 0 ? " " : "", detail->label,
                   detail->with_value ? fact->text : "");
    }
}

static struct buf details_of(struct node *node)
{
    struct facts facts = {0};
    struct buf out = {0};

    survey_file(node, false, &facts);
    for (size_t wanted = 0; wanted < COUNT_OF(details); wanted++) {
        for (size_t i = 0; i < facts.count; i++) {
            add_detail(&details[wanted], &facts.items[i], &out);
        }
    }
    facts_free(&facts);
    return out;
}

static void measure(struct node *node, const char *path, void *context)
{
    struct listing *listing = context;
    struct buf detail = details_of(node);
    struct node_status status;

    (void)path;
    node_status(node, &status);
    listing->any_date |= status.dated;
    listing->detail_width = MAX(listing->detail_width, detail.size);
    buf_free(&detail);
}

static void add_columns(const struct listing *listing, struct node *node, const struct node_status *status)
{
    struct buf *out = &listing->job->out;
    struct buf detail = details_of(node);
    char date[DATE_SIZE] = "";
    struct tm parts;

    buf_printf(out, "%cr%c%c %8llu %5u  ", status->is_folder ? 'd' : '-', status->locked ? '-' : 'w',
               status->damaged ? '!' : ' ', (unsigned long long)status->size, status->units);
    if (status->dated && localtime_r(&(time_t){date_to_time(status->date)}, &parts)) {
        strftime(date, sizeof date, "%Y-%m-%d", &parts);
    }
    if (listing->any_date) {
        buf_printf(out, "%-*s  ", DATE_SIZE - 1, date);
    }
    if (listing->detail_width > 0) {
        buf_printf(out, "%-*s  ", (int)listing->detail_width, buf_text(&detail));
    }
    buf_free(&detail);
}

/* A plain listing asks for no status, since working out a date means reading the time zone. */
static void add_line(struct node *node, const char *path, void *context)
{
    const struct listing *listing = context;
    struct buf *out = &listing->job->out;
    struct node_status status;

    if (listing->deleted && !node_is_deleted(node)) {
        return;
    }
    if (listing->deleted) {
        node_status(node, &status);
        buf_add_text(out, status.damaged ? "lost         " : "recoverable  ");
    }
    if (job_has(listing->job, OPTION_LONG)) {
        node_status(node, &status);
        add_columns(listing, node, &status);
    }
    buf_add_text(out, path);
    buf_add_text(out, node_is_folder(node) ? "/\n" : "\n");
}

static void add_object(struct node *node, const char *path, void *context)
{
    const struct listing *listing = context;
    struct buf *out = &listing->job->out;
    struct facts facts = {0};
    struct node_status status;

    node_status(node, &status);
    if (listing->deleted && !node_is_deleted(node)) {
        return;
    }
    survey_file(node, false, &facts);
    json_open(out, NULL, '{');
    json_text(out, "path", path);
    json_facts(out, &facts);
    if (listing->deleted) {
        json_flag(out, "recoverable", !status.damaged);
    }
    json_close(out, '}');
    facts_free(&facts);
}

static void list_as_json(struct listing *listing)
{
    struct job *job = listing->job;
    struct facts facts = {0};

    survey_disk(job->volume, &facts);
    json_open(&job->out, NULL, '{');
    json_text(&job->out, "image", job->image);
    json_open(&job->out, "disk", '{');
    json_facts(&job->out, &facts);
    json_close(&job->out, '}');
    json_open(&job->out, "files", '[');
    tree_visit(job_top(job), add_object, listing);
    json_close(&job->out, ']');
    json_end(&job->out);
    facts_free(&facts);
}

static void list(struct job *job, const struct source *source, bool alone, const void *context)
{
    struct listing listing = {.job = job, .deleted = job_has(job, OPTION_DELETED)};

    (void)source;
    (void)context;
    if (job_has(job, OPTION_JSON)) {
        list_as_json(&listing);
        return;
    }
    if (!alone) {
        quote_for_terminal(&job->out, job->image);
        buf_add_text(&job->out, ":\n");
    }
    if (job_has(job, OPTION_CATALOG)) {
        survey_catalog(job->volume, &job->out);
    } else {
        if (job_has(job, OPTION_LONG)) {
            tree_visit(job_top(job), measure, &listing);
        }
        tree_visit(job_top(job), add_line, &listing);
    }
    buf_add_text(&job->out, alone ? "" : "\n");
}

int run_ls(const struct arguments *arguments)
{
    return batch_run(arguments, &(struct batch){.work = list}).status;
}
