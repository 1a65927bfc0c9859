/* The Color Computer's DOS and CP/M; blank disks and boot disks. */
#include "fs/foreign/trs80.h"

#include "base/bytes.h"
#include "container/container.h"

enum {
    COCO_SECTOR_SIZE = 256,
    COCO_TRACK_SECTORS = 18,
    COCO_DIRECTORY_TRACK = 17,
    COCO_FAT_SECTOR = 1, /* counting from 0; the entries follow it */
    COCO_GRANULES = 68,
    COCO_LAST_GRANULE = 0xC0, /* plus the sectors that it uses */
    COCO_GRANULE_SECTORS = 9,
    COCO_FREE = 0xFF,
    COCO_ENTRY_TYPE = 11,
    COCO_ENTRY_GRANULE = 13,
    COCO_TYPES = 4,

    CPM_ENTRY_SIZE = 32,
    CPM_ENTRY_NAME = 1,
    CPM_ENTRY_EXTENT = 12,
    CPM_ENTRY_RECORDS = 15,
    CPM_USERS = 16,
    CPM_SPECIAL_USERS = 0x22, /* passwords, labels and time stamps */
    CPM_EXTENTS = 32,
    CPM_MAX_RECORDS = 128,
    CPM_UNUSED = 0xE5,
    CPM_LAST_DIRECTORY_TRACK = 4,

    NAME_LENGTH = 11,
    LEAST_TRACKS = 30, /* of a headerless file that only its first two bytes speak for */
};

/* CP/M keeps attributes in bit 7. */
static bool is_plain_name(const uint8_t *name)
{
    for (size_t i = 0; i < NAME_LENGTH; i++) {
        unsigned character = name[i] & INT8_MAX;

        if (character < ' ' || character > '_') {
            return false;
        }
    }
    return name[0] != ' ';
}

static bool is_color_computer(struct disk *disk)
{
    /* A bare image of one has been taken for JV1, but its sectors are still in order. */
    uint32_t track = COCO_DIRECTORY_TRACK * COCO_TRACK_SECTORS * disk->geometry.sides;
    const uint8_t *fat =
        disk->geometry.sector_size == COCO_SECTOR_SIZE ? disk_read(disk, track + COCO_FAT_SECTOR) : NULL;
    const uint8_t *entry = fat ? disk_read(disk, track + COCO_FAT_SECTOR + 1) : NULL;
    bool ends_a_file = false;

    for (unsigned i = 0; entry && i < COCO_GRANULES; i++) {
        bool last = fat[i] >= COCO_LAST_GRANULE && fat[i] <= COCO_LAST_GRANULE + COCO_GRANULE_SECTORS;

        if (!last && fat[i] >= COCO_GRANULES && fat[i] != COCO_FREE) {
            return false;
        }
        ends_a_file |= last;
    }
    /* A deleted entry starts with a zero. */
    return ends_a_file && (entry[0] == 0 || is_plain_name(entry)) && entry[COCO_ENTRY_TYPE] < COCO_TYPES &&
           entry[COCO_ENTRY_GRANULE] < COCO_GRANULES;
}

static bool is_cpm_directory(const uint8_t *sector, size_t size)
{
    bool has_file = false;

    for (const uint8_t *entry = sector; entry < sector + size; entry += CPM_ENTRY_SIZE) {
        if (entry[0] < CPM_USERS) {
            if (!is_plain_name(entry + CPM_ENTRY_NAME) || entry[CPM_ENTRY_EXTENT] >= CPM_EXTENTS ||
                entry[CPM_ENTRY_RECORDS] > CPM_MAX_RECORDS) {
                return false;
            }
            has_file = true;
        } else if (entry[0] != CPM_UNUSED && entry[0] >= CPM_SPECIAL_USERS) {
            return false;
        }
    }
    return has_file;
}

/* The directory starts the first track after those of the system. */
static bool is_cpm(struct disk *disk)
{
    const struct geometry *geometry = &disk->geometry;

    for (unsigned track = 0; track <= CPM_LAST_DIRECTORY_TRACK * geometry->sides; track++) {
        const uint8_t *sector = disk_read(disk, track * geometry->track_sectors);

        if (sector && is_cpm_directory(sector, geometry->sector_size)) {
            return true;
        }
    }
    return false;
}

const char *foreign_trs80_system(struct disk *disk, bool *sure)
{
    *sure = true;
    if (is_color_computer(disk)) {
        return "a Color Computer disk";
    }
    return is_cpm(disk) ? "a CP/M disk; cpmtools reads it" : NULL;
}

const char *foreign_trs80_bare(struct disk *disk, bool *sure)
{
    const uint8_t *boot = disk_salvage(disk, 0);

    /* JV1 is a guess from the size alone, and HFE and IMD are any machine's. The others have to parse. */
    *sure = (!disk->marks_implied && !disk->container->any_machine) ||
            (boot && boot[0] == 0x00 && boot[1] == 0xFE && boot[2] != 0 && boot[2] < disk->geometry.tracks &&
             disk->geometry.tracks >= LEAST_TRACKS && !disk->flaw[0]);
    if (boot && all_bytes(boot, disk->geometry.sector_size / 2, boot[0])) {
        return *sure ? "a TRS-80 disk with no file system" : NULL;
    }
    return "a TRS-80 boot disk with no file system";
}
