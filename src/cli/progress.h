/* A progress bar on standard error. */
#ifndef FLOP_CLI_PROGRESS_H
#define FLOP_CLI_PROGRESS_H

#include <stdbool.h>

/* Start one as {.total = count}. With a total below 2 it never shows. */
struct progress {
    unsigned long total;
    unsigned long done;
    long long drawn_at; /* by host_clock() */
    bool visible;
};

/* Counts one more as done, and draws the bar unless that was done a moment ago. */
void progress_step(struct progress *progress);

/* Takes the bar away, to make room for other output. */
void progress_hide(struct progress *progress);

#endif
