/* A container under test: what is written is read back, and no other sector changes. */
#include <string.h>

#include "fuzz/exercise.h"
#include "fuzz/target.h"
#include "image/checksum.h"

enum {
    BOOT_SIGNATURE = 40, /* bytes by which an image without a header is known, or its sector size */
    WRITES = 3,
    CONVERT_ONE_IN = 4,
};

/* 0 for a sector that cannot be read. */
static uint64_t print_of(struct disk *disk, uint32_t index)
{
    struct sector sector = disk_inspect(disk, index);
    const uint8_t *bytes = disk_read(disk, index);

    REQUIRE((bytes != NULL) == (sector.state == SECTOR_GOOD));
    REQUIRE((disk_salvage(disk, index) != NULL) == (bytes || sector.state == SECTOR_BAD_CRC) ||
            index < disk->geometry.short_sectors);
    return bytes ? checksum((struct span){bytes, disk->geometry.sector_size}, sector.mark) | 1 : 0;
}

/* Half of the time the next sector that has a fault, or else the first, which is often a special one. */
static uint32_t choose_sector(struct disk *disk, uint64_t choice)
{
    uint32_t index = (uint32_t)(choice / 2 % disk->geometry.sectors);

    while (choice % 2 && index > 0 && disk_inspect(disk, index).state == SECTOR_GOOD) {
        index = (index + 1) % disk->geometry.sectors;
    }
    return index;
}

static void write_and_reopen(struct disk *disk, uint64_t *prints, uint64_t choice)
{
    const struct geometry geometry = disk->geometry;
    struct disk *again = NULL;

    for (int i = 0; i < WRITES; i++, choice >>= 16) {
        uint32_t index = choose_sector(disk, choice);
        uint8_t *bytes = prints[index] ? disk_edit(disk, index) : disk_replace(disk, index);
        if (bytes) {
            memset(bytes + BOOT_SIGNATURE, (uint8_t)choice, geometry.sector_size / 2 - BOOT_SIGNATURE);
            prints[index] = print_of(disk, index);
        }
    }
    if (disk_commit(disk, false, NULL) < 0) {
        return;
    }
    REQUIRE(disk_open(disk->container, disk->image, &again, NULL) == 0);
    for (uint32_t index = 0; index < geometry.sectors; index++) {
        REQUIRE(prints[index] == 0 || print_of(again, index) == prints[index]);
    }
    disk_close(again);
}

static void convert(struct disk *disk, uint64_t choice)
{
    const struct container *target = NULL;
    size_t seen = 0;
    struct buf out = {0};

    for (const struct container *const *each = containers; *each; each++) {
        if ((*each)->family == disk->geometry.family && (*each)->create &&
            (choice >> seen) % (seen + 1) == 0) {
            target = *each;
        }
        seen += (*each)->family == disk->geometry.family;
    }
    if (target) {
        target->create(disk, &out, NULL);
    }
    buf_free(&out);
}

void exercise_container(const struct container *container, struct image *image, uint64_t choice)
{
    struct disk *disk = NULL;

    if (disk_open(container, image, &disk, NULL) < 0) {
        return;
    }
    uint64_t *prints = mem_alloc(disk->geometry.sectors, sizeof *prints);
    for (uint32_t index = 0; index < disk->geometry.sectors; index++) {
        prints[index] = print_of(disk, index);
    }
    if (container->obstacle) {
        container->obstacle(disk);
    }
    if (choice % CONVERT_ONE_IN == 0) {
        convert(disk, choice / CONVERT_ONE_IN);
    }
    if (container->write && disk->geometry.sectors > 0) {
        write_and_reopen(disk, prints, choice);
    }
    free(prints);
    disk_close(disk);
}
