/* The list of backends. */
#include "fs/backend.h"

const struct backend *const backends[] = {
    NULL,
};
