/* The list of containers. */
#include "container/container.h"

const struct container *const containers[] = {
    /* Apple */

    /* Atari */

    /* TRS-80 */

    NULL,
};
