#include "fs/load.h"

#include "fs/common/apple.h"
#include "fs/common/atari.h"
#include "fs/common/trs80.h"

int fs_load(const struct fs *fs, const struct attrs *attrs, struct span content, struct loading *loading,
            struct error *error)
{
    int result;

    switch (fs->backend->family) {
    case FAMILY_ATARI:
        result = atari_load(content, loading, error);
        break;
    case FAMILY_TRS80:
        result = trs80_load(content, loading, error);
        break;
    default:
        result = apple_load(fs, attrs, content, loading, error);
    }
    return result == 0 && loading->loaded == 0 ? fail(error, EINVAL, "loads nothing into memory") : result;
}
