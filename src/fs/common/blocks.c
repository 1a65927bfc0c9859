/* Blocks over sectors. */
#include "fs/common/blocks.h"

enum {
    HALF_SIZE = BLOCK_SIZE / 2,
    TRACK_SECTORS = 16,
    TRACK_BLOCKS = TRACK_SECTORS / 2,
    FLOPPY_MAX_TRACKS = 50,
    BOOT_BLOCKS = 2,
};

static unsigned parts(const struct disk *disk)
{
    return disk->geometry.sector_size == BLOCK_SIZE ? 1 : 2;
}

/* Turns the number of a block's half into that of its sector, and back: all but the ends of a track are
 * mirrored. */
static uint32_t reorder(uint32_t index)
{
    uint32_t place = index % TRACK_SECTORS;
    return place == 0 || place == TRACK_SECTORS - 1 ? index : index - place + (TRACK_SECTORS - 1 - place);
}

static uint32_t part_sector(const struct disk *disk, uint32_t block, unsigned part)
{
    return parts(disk) == 1 ? block : reorder(2 * block + part);
}

uint32_t block_count(const struct disk *disk)
{
    const struct geometry *geometry = &disk->geometry;
    if (parts(disk) == 1) {
        return geometry->sectors;
    }
    /* A larger image opens as a disk of blocks too, and is to be read as that. */
    bool floppy = geometry->track_sectors == TRACK_SECTORS && geometry->tracks <= FLOPPY_MAX_TRACKS;
    return floppy ? geometry->sectors / 2 : 0;
}

struct geometry block_geometry(uint32_t blocks)
{
    bool floppy =
        blocks % TRACK_BLOCKS == 0 && blocks >= FLOPPY_BLOCKS && blocks <= FLOPPY_MAX_TRACKS * TRACK_BLOCKS;
    return (struct geometry){
        .family = FAMILY_APPLE,
        .tracks = (blocks + TRACK_BLOCKS - 1) / TRACK_BLOCKS,
        .sides = 1,
        .track_sectors = floppy ? TRACK_SECTORS : TRACK_BLOCKS,
        .numbered_through = !floppy,
        .sectors = floppy ? 2 * blocks : blocks,
        .sector_size = floppy ? HALF_SIZE : BLOCK_SIZE,
    };
}

uint32_t block_count_requested(const struct format_request *request)
{
    enum {
        MICRO_TRACKS = 80, /* a 3.5-inch disk */
        MICRO_SIDE_BLOCKS = 800,
    };
    uint32_t blocks = request->tracks ? request->tracks * TRACK_BLOCKS : FLOPPY_BLOCKS;

    if (request->tracks == MICRO_TRACKS || (request->tracks == 0 && request->sides == 2)) {
        blocks = MICRO_SIDE_BLOCKS * (request->sides == 1 ? 1 : 2);
    } else if (request->sides > 1) {
        return 0;
    }
    if (request->sectors && !request->tracks && !request->sides) {
        blocks = request->sectors;
    }
    return request->density == DENSITY_USUAL && (!request->sectors || request->sectors == blocks) ? blocks
                                                                                                  : 0;
}

void block_set_units(struct fs *fs)
{
    fs->unit_name = "block";
    fs->unit_sectors = parts(fs->disk);
    /* The two boot blocks are spread over all of a 5.25-inch disk's first track. */
    fs->boot_sectors = parts(fs->disk) == 1 ? BOOT_BLOCKS : TRACK_SECTORS;
}

uint32_t block_sector(const struct disk *disk, uint32_t block)
{
    return part_sector(disk, block, 0);
}

uint32_t block_of_sector(const struct disk *disk, uint32_t sector)
{
    return parts(disk) == 1 ? sector : reorder(sector) / 2;
}

void block_list_add(const struct disk *disk, struct sector_list *list, uint32_t block)
{
    for (unsigned part = 0; part < parts(disk); part++) {
        sector_list_add(list, part_sector(disk, block, part));
    }
}

bool block_is_good(struct disk *disk, uint32_t block)
{
    return disk_inspect(disk, part_sector(disk, block, 0)).state == SECTOR_GOOD &&
           (parts(disk) == 1 || disk_inspect(disk, part_sector(disk, block, 1)).state == SECTOR_GOOD);
}

const uint8_t *block_view(struct disk *disk, uint32_t block, uint8_t scratch[BLOCK_SIZE])
{
    if (parts(disk) == 1) {
        return disk_read(disk, block);
    }
    for (unsigned part = 0; part < 2; part++) {
        const uint8_t *half = disk_read(disk, part_sector(disk, block, part));
        if (!half) {
            return NULL;
        }
        memcpy(scratch + (size_t)part * HALF_SIZE, half, HALF_SIZE);
    }
    return scratch;
}

bool block_read(struct disk *disk, uint32_t block, uint8_t bytes[BLOCK_SIZE])
{
    const uint8_t *view = block_view(disk, block, bytes);
    if (!view) {
        memset(bytes, 0, BLOCK_SIZE);
    } else if (view != bytes) {
        memcpy(bytes, view, BLOCK_SIZE);
    }
    return view != NULL;
}

int block_write(struct disk *disk, uint32_t block, const uint8_t bytes[BLOCK_SIZE], struct error *error)
{
    size_t size = BLOCK_SIZE / parts(disk);
    for (unsigned part = 0; part < parts(disk); part++) {
        uint8_t *sector = disk_replace(disk, part_sector(disk, block, part));
        if (!sector) {
            return fail(error, EIO, "block %u cannot be written", block);
        }
        memcpy(sector, bytes + part * size, size);
    }
    return 0;
}

bool block_is_claimed(const struct fs *fs, uint32_t block)
{
    return block < block_count(fs->disk) && (fs->claims[part_sector(fs->disk, block, 0)] > 0 ||
                                             fs->claims[part_sector(fs->disk, block, 1)] > 0);
}

bool block_allocatable(struct fs *fs, uint32_t block)
{
    return fs_allocatable(fs, part_sector(fs->disk, block, 0)) &&
           (parts(fs->disk) == 1 || fs_allocatable(fs, part_sector(fs->disk, block, 1)));
}

void block_claim(struct fs *fs, uint32_t block, bool claimed)
{
    for (unsigned part = 0; part < parts(fs->disk); part++) {
        uint32_t *owners = &fs->claims[part_sector(fs->disk, block, part)];
        *owners = claimed ? *owners + 1 : *owners - (*owners > 0);
    }
}
