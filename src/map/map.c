#include "map/map.h"

#include <stdlib.h>

#include "fs/common/neighbour.h"
#include "fs/fs.h"

static struct map_cell cell_of(struct fs *fs, uint32_t sector)
{
    enum sector_state state = disk_inspect(fs->disk, sector).state;
    enum allocation allocation = fs_allocation(fs, sector);
    uint32_t owners = fs->claims[sector];
    struct map_cell cell = {USE_FREE, FAULT_NONE, 0};

    if (state == SECTOR_ABSENT) {
        cell.use = USE_ABSENT;
    } else if (owners > 0 || allocation == ALLOCATION_RESERVED) {
        cell.use = USE_SYSTEM;
    } else if (allocation == ALLOCATION_USED) {
        cell.use = USE_LEAKED;
    }
    if (state == SECTOR_BAD_CRC || state == SECTOR_MISSING) {
        cell.fault = FAULT_UNREADABLE;
    } else if (owners > 1) {
        cell.fault = FAULT_SHARED;
    } else if (owners > 0 && allocation == ALLOCATION_FREE) {
        cell.fault = FAULT_UNMARKED;
    }
    return cell;
}

void map_start(struct map *map, struct fs *fs)
{
    *map = (struct map){.system = fs->type->title, .geometry = fs->disk->geometry};
    map->cells = mem_alloc(map->geometry.sectors, sizeof *map->cells);
    fs_count_claims(fs);
    for (uint32_t sector = 0; sector < map->geometry.sectors; sector++) {
        map->cells[sector] = cell_of(fs, sector);
    }
}

void map_add_file(struct map *map, struct fs *fs, const struct entry *entry, char *path)
{
    struct sector_list list = fs_sectors(fs, entry);

    for (size_t i = 0; i < list.count; i++) {
        struct map_cell *cell = &map->cells[list.items[i]];

        if (cell->use != USE_FILE) {
            *cell = (struct map_cell){USE_FILE, cell->fault, (uint32_t)map->file_count};
        }
    }
    map->files = mem_grow(map->files, map->file_count, sizeof *map->files);
    map->files[map->file_count++] =
        (struct map_file){path, (uint32_t)list.count, list.count ? list.items[0] : NO_SECTOR, entry->damaged};
    free(list.items);
}

void map_free(struct map *map)
{
    for (size_t i = 0; i < map->file_count; i++) {
        free(map->files[i].path);
    }
    free(map->files);
    free(map->cells);
}
