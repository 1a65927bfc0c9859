/* The list of backends. */
#include "fs/backend.h"

#include "fs/apple/apple.h"

const struct backend *const backends[] = {
    &apple_backend,
    NULL,
};
