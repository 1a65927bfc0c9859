/* Who is asking. Tools replace a file in several calls, which belong together only if one process makes them
 * at once. A volume that is never told takes every call by itself. */
#ifndef FLOP_VOLUME_CHANGE_CALLER_H
#define FLOP_VOLUME_CHANGE_CALLER_H

#include <sys/types.h>

#include "volume/tree/options.h"

enum {
    AT_ONCE_MILLISECONDS = 2000
};

struct caller {
    pid_t thread;          /* 0 if it is not known */
    uint64_t milliseconds; /* when it asked, on a clock that never steps */

    /* Whether two threads are of one process. May be NULL. */
    bool (*are_siblings)(pid_t thread, pid_t other);
};

/* Holds for the calls that follow. */
void volume_set_caller(struct volume *volume, const struct caller *caller);
struct caller volume_caller(const struct volume *volume);

/* Whether an earlier call was only just now, and whether it was also by the process that is asking. */
bool caller_is_recent(const struct volume *volume, const struct caller *earlier);
bool caller_goes_on(const struct volume *volume, const struct caller *earlier);

#endif
