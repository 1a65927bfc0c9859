/* Loading a file of machine code as the machine's DOS would, whichever DOS that is. */
#ifndef FLOP_FS_LOAD_H
#define FLOP_FS_LOAD_H

#include "fs/common/backend.h"
#include "fs/common/loading.h"

/* EINVAL if the file is no machine code, or loads nothing. The caller frees `loading` in any case. */
int fs_load(const struct fs *fs, const struct attrs *attrs, struct span content, struct loading *loading,
            struct error *error);

#endif
