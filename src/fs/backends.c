/* The list of backends. */
#include "fs/backend.h"

#include "fs/apple/apple.h"

const struct backend *const backends[] = {&apple_backend,
#include "fs/atari/atari.h"

                                          const struct backend *const backends[] = {
                                              &atari_backend,
                                              NULL,
                                          };
