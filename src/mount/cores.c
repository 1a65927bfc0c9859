#include "mount/cores.h"

#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/mem.h"

enum {
    /* Not the idle class: the server may have to wait for such a thread, on a machine that is never idle. */
    NICENESS = 10,
    NICEST = 19,

    /* From Linux 6.12 on, a thread with a shorter slice takes the core as soon as it wakes. */
    SLICE_NS = 20 * 1000 * 1000,
};

/* The kernel's `struct sched_attr`, which few C libraries declare. */
struct scheduling {
    uint32_t size;
    uint32_t policy;
    uint64_t flags;
    int32_t niceness;
    uint32_t priority;
    uint64_t slice, deadline, period;
};

static bool find_cores(cpu_set_t *cores)
{
    return sched_getaffinity(getpid(), sizeof *cores, cores) == 0;
}

size_t cores_count(void)
{
    cpu_set_t cores;

    return find_cores(&cores) ? (size_t)CPU_COUNT(&cores) : 1;
}

void cores_give_way(void)
{
    struct scheduling wanted = {0};

    if (syscall(SYS_sched_getattr, 0, &wanted, sizeof wanted, 0) == 0 && wanted.policy == SCHED_OTHER) {
        wanted.niceness = MIN(wanted.niceness + NICENESS, NICEST);
        wanted.slice = SLICE_NS;
        syscall(SYS_sched_setattr, 0, &wanted, 0);
    }
}

void tether_here(struct tether *tether)
{
    int core = sched_getcpu();
    cpu_set_t cores = {0};

    if (core >= 0 && tether->core != core + 1) {
        CPU_SET((size_t)core, &cores);
        pthread_setaffinity_np(tether->thread, sizeof cores, &cores);
        tether->core = core + 1;
    }
}

void tether_release(struct tether *tether)
{
    cpu_set_t cores;

    if (tether->core && find_cores(&cores)) {
        pthread_setaffinity_np(tether->thread, sizeof cores, &cores);
        tether->core = 0;
    }
}
