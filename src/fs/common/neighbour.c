#include "fs/common/neighbour.h"

#include <stdlib.h>
#include <zlib.h>

enum allocation fs_allocation(struct fs *fs, uint32_t sector)
{
    enum allocation allocation = fs->backend->allocation(fs, sector);
    bool theirs = fs->neighbour && (allocation == ALLOCATION_USED || fs_share(fs, sector) != SHARE_NONE);

    return theirs && fs->claims[sector] == 0 ? ALLOCATION_RESERVED : allocation;
}

uint32_t neighbour_checksum(struct fs *fs)
{
    uLong sum = 0;

    for (uint32_t sector = 0; sector < fs->disk->geometry.sectors; sector++) {
        const uint8_t *bytes = fs_share(fs, sector) == SHARE_OWNED ? disk_read(fs->disk, sector) : NULL;

        sum = bytes ? crc32(sum, bytes, fs->disk->geometry.sector_size) : sum;
    }
    return (uint32_t)sum;
}

int neighbour_check_unharmed(struct fs *fs, struct error *error)
{
    return fs->shares && neighbour_checksum(fs) != fs->shares->checksum
               ? fail(error, EPERM, "this is also %s, and the change would overwrite part of that",
                      fs->neighbour)
               : 0;
}

int neighbour_check_apart(struct fs *fs, const struct entry *entry, struct error *error)
{
    struct sector_list list = {0};
    bool apart = true;

    if (fs->shares && entry) {
        fs->backend->sectors(fs, entry, &list);
    }
    for (size_t i = 0; i < list.count; i++) {
        apart &= list.items[i] >= fs->disk->geometry.sectors || fs_share(fs, list.items[i]) != SHARE_OWNED;
    }
    free(list.items);
    return apart ? 0
                 : fail(error, EPERM, "this is also %s, and the file lies over part of that", fs->neighbour);
}
