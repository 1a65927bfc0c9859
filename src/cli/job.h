/* The work on one image: its volume, and what is to be printed about it. Output is collected, so that a job
 * can run on any thread. */
#ifndef FLOP_CLI_JOB_H
#define FLOP_CLI_JOB_H

#include "cli/commands.h"
#include "volume/volume.h"

struct job {
    const struct arguments *arguments;
    const char *image; /* as messages name it */
    struct volume *volume;
    struct buf out;
    struct buf messages;
    struct buf notes;    /* messages that are true only once the change is committed */
    int status;          /* for the exit */
    unsigned long files; /* copied so far */
    struct buf copied;   /* their paths, each with its terminator */
};

/* A job on the first operand. */
struct job job_start(const struct arguments *arguments);

/* Closes the volume, prints what is left and returns the exit status. */
int job_finish(struct job *job);

/* Prints what has been collected. */
void job_flush(struct job *job);

/* Whether the option was given. */
bool job_has(const struct job *job, enum option_id id);

/* Whether the output is to have colour codes. */
bool job_wants_colour(const struct job *job);

/* Makes the job a failure, with the message "image: name: text". `name` may be NULL. Returns false. */
bool job_fail(struct job *job, const char *name, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same message, for what the user has to know though the job has not failed. */
void job_warn(struct job *job, const char *name, const char *format, ...) PRINTF_LIKE(3, 4);

/* True for a call on the volume that succeeded; else fails the job with the volume's reason. */
bool job_did(struct job *job, const char *name, int status);

/* How the command line asks for a volume to be opened. */
struct volume_options job_volume_options(const struct job *job, bool writing);

/* job_fail() for an image that did not open, with advice if the operands seem to be swapped. */
bool job_fail_to_open(struct job *job, int status, const struct error *error);

/* Opens job->image for reading, or fails the job. */
bool job_open(struct job *job);

/* Opens job->image for writing and makes the changes: all of them if that returns true, else none. Finishes
 * the job, and returns the exit status. */
int job_change(struct job *job, bool (*changes)(struct job *job, void *context), void *context);

/* The top folder of the view that --text, --pictures, --raw or --deleted choose. */
struct node *job_top(struct job *job);

/* Says so if what has been read of a file is not all that it holds. */
void job_warn_of_omission(struct job *job, struct node *node, const char *path);

/* Says so if a file was stored under a name by which the typed one will not find it, or that the
 * DOS cannot open. */
void job_note_name(struct job *job, const char *typed, const struct node *node);

#endif
