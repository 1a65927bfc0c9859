/* The list of backends. */
#include "fs/fs.h"

#include "fs/ataridos/backend.h"
#include "fs/dos33/backend.h"
#include "fs/trsdos/backend.h"

const struct backend *const backends[] = {
    &dos33_backend,
    &ataridos_backend,
    &trsdos_backend,
    NULL,
};
