/* Sectors over blocks. */
#include "container/apple/halves.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct halves {
    struct disk *blocks;
    enum cut cut;
    bool owned;
};

static struct disk *whole(struct disk *disk)
{
    return ((const struct halves *)disk->state)->blocks;
}

enum cut halves_cut(const struct disk *disk)
{
    return ((const struct halves *)disk->state)->cut;
}

/* How many halves of blocks come before the sector. */
static uint32_t place_of(const struct disk *disk, uint32_t index)
{
    uint32_t side = index / WIDE_SECTORS % disk->geometry.sides;
    uint32_t sector = index / WIDE_SECTORS / disk->geometry.sides * WIDE_SECTORS + index % WIDE_SECTORS;
    return halves_cut(disk) == CUT_IN_TURN ? side * WIDE_VOLUME_SECTORS + sector : 2 * sector + 1 - side;
}

/* Writing half of a block with a bad checksum would pass the other half off as good, so both are missing. */
static struct sector halves_inspect(struct disk *disk, uint32_t index)
{
    bool good = disk_inspect(whole(disk), place_of(disk, index) / 2).state == SECTOR_GOOD;
    return (struct sector){.state = good ? SECTOR_GOOD : SECTOR_MISSING};
}

static const uint8_t *halves_read(struct disk *disk, uint32_t index)
{
    size_t place = place_of(disk, index);
    const uint8_t *block = disk_read(whole(disk), (uint32_t)(place / 2));
    return block ? block + place % 2 * APPLE_SECTOR_SIZE : NULL;
}

static int halves_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                        struct error *error)
{
    (void)mark;
    size_t place = place_of(disk, index);
    uint8_t *block = disk_edit(whole(disk), (uint32_t)(place / 2));
    if (!block) {
        return fail(error, EIO, "%s cannot be written", disk_sector_name(disk, index).text);
    }
    memcpy(block + place % 2 * APPLE_SECTOR_SIZE, data, APPLE_SECTOR_SIZE);
    return 0;
}

static void take_flaw(struct disk *disk)
{
    const struct disk *blocks = whole(disk);
    disk->checksum_wrong = blocks->checksum_wrong;
    memcpy(disk->flaw, blocks->flaw, sizeof disk->flaw);
    if (!disk->flaw[0] && blocks->geometry.sectors < disk->geometry.sectors / 2) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short at block %u",
                 blocks->geometry.sectors);
    }
}

static int halves_finish(struct disk *disk, struct error *error)
{
    int status = disk->image ? disk_stage(whole(disk), error) : 0;
    take_flaw(disk);
    return status;
}

static void halves_close(struct disk *disk)
{
    struct halves *halves = disk->state;
    if (halves->owned) {
        disk_close(halves->blocks);
    }
    free(halves);
}

static const struct container halves_container = {
    .name = "halves",
    .family = FAMILY_APPLE,
    .extensions = "",
    .close = halves_close,
    .inspect = halves_inspect,
    .read = halves_read,
    .write = halves_write,
    .finish = halves_finish,
    .whole = whole,
};

bool halves_made(const struct disk *disk)
{
    return disk->container == &halves_container;
}

struct disk *halves_open(struct disk *blocks, enum cut cut, bool owned)
{
    /* One block more is a transfer program's padding. */
    uint32_t count = blocks->geometry.sectors;
    unsigned sides = count > WIDE_VOLUME_BLOCKS + 1 ? 2 : 1;
    if (!apple_has_blocks(&blocks->geometry) || count < WIDE_VOLUME_BLOCKS ||
        count > 2 * WIDE_VOLUME_BLOCKS + 1 || (cut == CUT_SIDE_BY_SIDE && sides == 1)) {
        return NULL;
    }
    struct halves *halves = mem_alloc(1, sizeof *halves);
    struct disk *disk = mem_alloc(1, sizeof *disk);
    *halves = (struct halves){blocks, cut, owned};
    *disk = (struct disk){
        .container = &halves_container,
        .image = blocks->image,
        .geometry = apple_geometry(APPLE_MAX_TRACKS, WIDE_SECTORS),
        .format = blocks->format,
        .write_protected = blocks->write_protected,
        .state = halves,
    };
    disk->geometry.sides = sides;
    disk->geometry.sectors *= sides;
    take_flaw(disk);
    return disk;
}
