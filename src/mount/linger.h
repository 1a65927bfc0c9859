/* A busy client sends its next request sooner than a core can go to sleep and be woken. So after a request
 * the server stays awake for a moment, for as long as that pays. */
#ifndef FLOP_MOUNT_LINGER_H
#define FLOP_MOUNT_LINGER_H

/* Start one as {0}. */
struct linger {
    unsigned misses; /* in a row */
    unsigned rests;  /* calls that are still to return at once */
};

/* Returns when the descriptor can be read, or after some microseconds. */
void linger(struct linger *state, int fd);

#endif
