/* Running a job on every image among the operands: on all cores, with the output in the images' order. */
#ifndef FLOP_CLI_BATCH_H
#define FLOP_CLI_BATCH_H

#include "cli/job.h"
#include "cli/sources.h"

struct batch {
    /* Called on any thread, with job->volume open. `alone`: the image is the only operand. */
    void (*work)(struct job *job, const struct source *source, bool alone, const void *context);
    const void *context;
    bool writing;               /* but an image in a zip opens read-only */
    bool with_progress;         /* on a terminal */
    const struct stat *avoided; /* as for sources_walk() */
};

struct tally {
    int status; /* those of all the jobs, ORed */
    bool alone;
    unsigned long opened;
    unsigned long unreadable;
    unsigned long skipped; /* files that are no disks */
    unsigned long files;

    /* Of the images that opened: those whose status was not 0; and after a check, those that are still
     * damaged, and those that were but are no more. */
    unsigned long troubled;
    unsigned long damaged;
    unsigned long repaired;
};

struct tally batch_run(const struct arguments *arguments, const struct batch *batch);

/* Ends a summary line with what was not readable and what was skipped. */
void tally_end_summary(const struct tally *tally, struct buf *out);

/* Appends "1 file" or "2 files". */
void add_count(struct buf *out, unsigned long count, const char *noun);

#endif
