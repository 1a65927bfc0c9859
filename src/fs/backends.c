/* The list of backends. */
#include "fs/backend.h"

#include "fs/apple/apple.h"
#include "fs/atari/atari.h"
#include "fs/trsdos/trsdos.h"

const struct backend *const backends[] = {
    &apple_backend,
    &atari_backend,
    &trsdos_backend,
    NULL,
};
