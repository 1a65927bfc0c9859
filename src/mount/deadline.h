/* Moments on the clock that never steps. */
#ifndef FLOP_MOUNT_DEADLINE_H
#define FLOP_MOUNT_DEADLINE_H

#include <pthread.h>
#include <stdbool.h>
#include <time.h>

static inline struct timespec deadline_in(long milliseconds)
{
    const long million = 1000L * 1000;
    struct timespec moment;

    clock_gettime(CLOCK_MONOTONIC, &moment);
    moment.tv_nsec += milliseconds % 1000 * million;
    moment.tv_sec += milliseconds / 1000 + moment.tv_nsec / (1000 * million);
    moment.tv_nsec %= 1000 * million;
    return moment;
}

static inline bool deadline_has_passed(struct timespec deadline)
{
    struct timespec now = deadline_in(0);

    return now.tv_sec > deadline.tv_sec || (now.tv_sec == deadline.tv_sec && now.tv_nsec >= deadline.tv_nsec);
}

/* Makes a condition for which pthread_cond_timedwait() takes these deadlines. */
static inline void deadline_init_condition(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;

    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

#endif
