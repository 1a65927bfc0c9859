/* flop check. */
#include "cli/batch.h"
#include "cli/console.h"
#include "cli/json.h"
#include "cli/quoting.h"

static const char *const verdicts[] = {
    [VERDICT_NOTE] = "note", [VERDICT_FAULT] = "fault", [VERDICT_REPAIRED] = "repaired"};

static const struct remedy {
    enum repair repair;
    enum option_id option;
} remedies[] = {
    {REPAIR_SAFE, OPTION_REPAIR},
    {REPAIR_LEAKS, OPTION_FREE_LEAKS},
    {REPAIR_CHAINS, OPTION_CUT_CHAINS},
};

/* Each of the repairs that can lose something brings the safe ones with it. */
static unsigned repairs_asked(const struct arguments *arguments)
{
    unsigned repairs = arguments->given[OPTION_FSCK_AUTOMATIC] ? REPAIR_SAFE : 0;

    for (size_t i = 0; i < COUNT_OF(remedies); i++) {
        repairs |= arguments->given[remedies[i].option] ? REPAIR_SAFE | remedies[i].repair : 0;
    }
    return repairs;
}

/* The name of the option that makes a repair, or NULL. */
static const char *option_for(unsigned repair)
{
    for (size_t i = COUNT_OF(remedies); i-- > 0;) {
        if (repair & remedies[i].repair) {
            return options[remedies[i].option].name;
        }
    }
    return NULL;
}

/* How many of the findings that are left the `repairs` would mend. */
static size_t mendable(const struct report *report, unsigned repairs)
{
    size_t count = 0;

    for (size_t i = 0; i < report->count; i++) {
        count += report->items[i].verdict != VERDICT_REPAIRED && (report->items[i].remedy & repairs);
    }
    return count;
}

static const char *state_of(int status)
{
    if (status & STATUS_DAMAGED) {
        return "damaged";
    }
    return status & STATUS_REPAIRED ? "repaired" : "clean";
}

static void print_as_json(struct job *job, const struct report *report)
{
    struct buf *out = &job->out;

    json_open(out, NULL, '{');
    json_text(out, "image", job->image);
    json_text(out, "state", state_of(job->status));
    json_number(out, "status", job->status);
    json_number(out, "faults", (long)report_count(report, VERDICT_FAULT));
    json_number(out, "repairs", (long)report_count(report, VERDICT_REPAIRED));
    json_number(out, "notes", (long)report_count(report, VERDICT_NOTE));
    json_open(out, "findings", '[');
    for (size_t i = 0; i < report->count; i++) {
        const struct finding *finding = &report->items[i];
        bool placed = finding->sector != NO_SECTOR;
        struct sector_name sector =
            disk_sector_name(survey_sectors(job->volume), placed ? finding->sector : 0);

        json_open(out, NULL, '{');
        json_text(out, "verdict", verdicts[finding->verdict]);
        json_text(out, "kind", finding->kind);
        json_text(out, "file", finding->file);
        json_text(out, "sector", placed ? sector.text : NULL);
        json_text(out, "text", finding->text);
        json_text(out, "remedy", option_for(finding->remedy));
        json_close(out, '}');
    }
    json_close(out, ']');
    json_end(out);
}

static void start_line(struct job *job)
{
    quote_for_terminal(&job->out, job->image);
    buf_add_text(&job->out, ": ");
}

static void print_state(struct job *job, const struct report *report)
{
    static const char *const nouns[] = {
        [VERDICT_NOTE] = "note", [VERDICT_FAULT] = "fault", [VERDICT_REPAIRED] = "repair"};
    static const enum verdict order[] = {VERDICT_FAULT, VERDICT_REPAIRED, VERDICT_NOTE};

    start_line(job);
    buf_add_text(&job->out, state_of(job->status));
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        if (report_count(report, order[i]) > 0) {
            buf_add_text(&job->out, ", ");
            add_count(&job->out, report_count(report, order[i]), nouns[order[i]]);
        }
    }
    for (size_t i = 0; i < COUNT_OF(remedies); i++) {
        size_t count = mendable(report, remedies[i].repair & ~repairs_asked(job->arguments));

        if (count > 0) {
            buf_printf(&job->out, "; --%s%s mends %zu", option_for(remedies[i].repair),
                       survey_repair_is_hazardous(job->volume) ? " --force" : "", count);
        }
    }
    buf_add_byte(&job->out, '\n');
}

static void print_as_text(struct job *job, const struct report *report)
{
    bool quiet = job_has(job, OPTION_QUIET);

    for (size_t i = 0; i < report->count; i++) {
        if (!quiet || report->items[i].verdict != VERDICT_NOTE) {
            start_line(job);
            survey_print_finding(job->volume, &report->items[i], &job->out);
        }
    }
    if (!quiet || job->status != 0) {
        print_state(job, report);
    }
}

/* Where the repairs cannot be made, the report is that of the disk as it stays. */
static void examine(struct job *job, const struct source *source, struct report *report)
{
    unsigned repairs = repairs_asked(job->arguments);

    volume_set_repairing(job->volume, repairs != 0);
    const char *obstacle =
        source->zip_size ? "it is in a zip file; unpack it first" : volume_read_only(job->volume);

    if (repairs && !obstacle) {
        if (survey_check(job->volume, repairs, report) == 0) {
            return;
        }
        job_fail(job, NULL, "cannot be repaired: %s", volume_error(job->volume));
        report_free(report);
        *report = (struct report){0};
    }
    if (!job_did(job, NULL, survey_check(job->volume, 0, report)) || !obstacle ||
        mendable(report, repairs) == 0) {
        return;
    }
    /* Holding back from a guess is no failure: the disk has been checked, and stays damaged. */
    if (survey_repair_is_hazardous(job->volume)) {
        job_warn(job, NULL, "not repaired: %s", obstacle);
    } else {
        job_fail(job, NULL, "cannot be repaired: %s", obstacle);
    }
}

static void check(struct job *job, const struct source *source, bool alone, const void *context)
{
    struct report report = {0};

    (void)alone;
    (void)context;
    examine(job, source, &report);
    job->status |= report_count(&report, VERDICT_FAULT) > 0 ? STATUS_DAMAGED : 0;
    job->status |= report_count(&report, VERDICT_REPAIRED) > 0 ? STATUS_REPAIRED : 0;
    if (job_has(job, OPTION_JSON)) {
        print_as_json(job, &report);
    } else {
        print_as_text(job, &report);
    }
    report_free(&report);
}

static void summarise(const struct arguments *arguments, const struct tally *tally)
{
    struct buf out = {0};

    buf_add_text(&out, "checked ");
    add_count(&out, tally->opened, "image");
    buf_printf(&out, ": %lu clean, %lu repaired, %lu damaged",
               tally->opened - tally->repaired - tally->damaged, tally->repaired, tally->damaged);
    tally_end_summary(tally, &out);
    (arguments->given[OPTION_JSON] ? console_warn : console_print)(&out);
    buf_free(&out);
}

int run_check(const struct arguments *arguments)
{
    struct batch batch = {.work = check, .writing = repairs_asked(arguments) != 0, .with_progress = true};

    if (batch.writing) {
        console_defer_signals();
    }
    struct tally tally = batch_run(arguments, &batch);

    if (!tally.alone && !arguments->given[OPTION_QUIET]) {
        summarise(arguments, &tally);
    }
    return tally.status;
}
