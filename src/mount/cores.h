/* Hints to the scheduler, for when a client, the server and its helpers have too few cores. Each is only
 * about speed, so a host that refuses one loses nothing else. */
#ifndef FLOP_MOUNT_CORES_H
#define FLOP_MOUNT_CORES_H

#include <pthread.h>
#include <stddef.h>

/* A thread that can be held to one core. */
struct tether {
    pthread_t thread;
    int core; /* from 1, or 0 if it is free */
};

/* How many this process may use. */
size_t cores_count(void);

/* Makes the calling thread one that gives up its core to any other that wakes. */
void cores_give_way(void);

/* Holds a thread to the caller's core. Else it would be woken on that of the waiting client, which would then
 * have to queue behind it. */
void tether_here(struct tether *tether);
void tether_release(struct tether *tether);

#endif
