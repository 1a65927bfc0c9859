#include "fs/sparta/layout.h"

#include <stdlib.h>

#include "container/atari/atari.h"

bool sparta_layout_load(struct disk *disk, bool lenient, struct sdfs *sdfs)
{
    const uint8_t *header = disk_read(disk, 0);
    unsigned size = disk->geometry.sector_size;

    *sdfs = (struct sdfs){.disk = disk, .sector_size = size, .map_slots = (size - MAP_SLOTS) / SLOT_SIZE};
    if (!header || (!lenient && atari_stated_sector_size(header) != size)) {
        return false;
    }
    sdfs->version = header[HEADER_VERSION];
    sdfs->boot_sectors = size == ATARI_HARD_DISK_SIZE ? 1 : ATARI_BOOT_SECTORS;
    sdfs->total = get_le16(header + HEADER_TOTAL);
    sdfs->bitmap = get_le16(header + HEADER_BITMAP);
    sdfs->bitmap_sectors = header[HEADER_BITMAP_SECTORS];
    sdfs->mapped = MIN(sdfs->total, sdfs->bitmap_sectors * size * 8 - 1);
    sdfs->root = get_le16(header + HEADER_ROOT);
    return sdfs->bitmap > sdfs->boot_sectors && sdfs->bitmap_sectors > 0 &&
           sdfs->bitmap + sdfs->bitmap_sectors - 1 <= sdfs->total && sdfs->root <= sdfs->total &&
           !sparta_is_system(sdfs, sdfs->root);
}

void sparta_layout_free(struct sdfs *sdfs)
{
    free(sdfs->met);
    free(sdfs->pool.bits);
}

/* Version 1.1 counts its DOS's sectors, but SpartaDOS X overwrites that count. */
bool sparta_is_system(const struct sdfs *sdfs, uint32_t sector)
{
    return sector <= sdfs->boot_sectors || (sector < sdfs->bitmap + sdfs->bitmap_sectors &&
                                            (sector >= sdfs->bitmap || sdfs->version == VERSION_1_1));
}

uint32_t sparta_boot_file(const struct sdfs *sdfs)
{
    return sdfs->version == VERSION_1_1 ? 0 : get_le16(sparta_sector(sdfs, 1) + HEADER_BOOT_FILE);
}

void sparta_move_boot_file(struct sdfs *sdfs, uint32_t from, uint32_t to)
{
    if (from != 0 && sparta_boot_file(sdfs) == from) {
        put_le16(sparta_edit(sdfs, 1) + HEADER_BOOT_FILE, to);
    }
}
