#include "mount/linger.h"

#include <poll.h>

#include "base/mem.h"
#include "image/host.h"

enum {
    PATIENCE_NS = 40 * 1000,

    /* A client that is slow, or that waits for this very core, costs one wait in up to 2^this requests. */
    MOST_MISSES = 8,
};

void linger(struct linger *state, int fd)
{
    struct pollfd device = {fd, POLLIN, 0};

    if (state->rests > 0) {
        state->rests--;
        return;
    }
    int64_t start = host_clock();
    for (unsigned tries = 0; host_clock() - start < PATIENCE_NS; tries++) {
        if (poll(&device, 1, 0) != 0) {
            /* One that was there already says nothing of the client. */
            state->misses = tries > 0 ? 0 : state->misses;
            return;
        }
    }
    state->rests = (1U << state->misses) - 1;
    state->misses = MIN(state->misses + 1, MOST_MISSES);
}
