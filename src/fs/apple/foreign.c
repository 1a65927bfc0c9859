/* What else an Apple II disk may hold. An image in the other sector order is seen through the other
 * container.
 */
#include "fs/apple/foreign.h"

#include "base/bytes.h"
#include "container/apple/apple.h"

enum {
    KEY_BLOCK_SECTOR =
        11, /* of track 0: the start of block 2, where ProDOS and Pascal keep their directories */

    PRODOS_PREVIOUS_BLOCK = 0x00,
    PRODOS_STORAGE_TYPE = 0x04,
    PRODOS_ENTRY_LENGTH = 0x23,
    PRODOS_ENTRIES_PER_BLOCK = 0x24,
    PRODOS_VOLUME_HEADER = 0xF,

    PASCAL_FIRST_BLOCK = 0,
    PASCAL_NEXT_BLOCK = 2,
    PASCAL_KIND = 4,
    PASCAL_NAME_LENGTH = 6,

    CPM_DIRECTORY_TRACK = 3,
    CPM_USER = 0,
    CPM_NAME = 1,
    CPM_NAME_END = 12,
    CPM_RECORDS = 15,
    CPM_ENTRY_SIZE = 32,
    CPM_MAX_USER = 31,
    CPM_MAX_RECORDS = 128,
    CPM_UNUSED = 0xE5,
};

static bool is_prodos(const uint8_t *block)
{
    return get_le16(block + PRODOS_PREVIOUS_BLOCK) == 0 &&
           block[PRODOS_STORAGE_TYPE] >> 4 == PRODOS_VOLUME_HEADER && block[PRODOS_ENTRY_LENGTH] == 0x27 &&
           block[PRODOS_ENTRIES_PER_BLOCK] == 0x0D;
}

static bool is_pascal(const uint8_t *block)
{
    return get_le16(block + PASCAL_FIRST_BLOCK) == 0 && get_le16(block + PASCAL_NEXT_BLOCK) == 6 &&
           get_le16(block + PASCAL_KIND) == 0 && block[PASCAL_NAME_LENGTH] >= 1 &&
           block[PASCAL_NAME_LENGTH] <= 7;
}

static bool is_cpm_entry(const uint8_t *entry)
{
    for (size_t i = CPM_NAME; i < CPM_NAME_END; i++) {
        if ((entry[i] & 0x7F) < ' ') {
            return false;
        }
    }
    return entry[CPM_USER] <= CPM_MAX_USER && entry[CPM_NAME] != ' ' && entry[CPM_RECORDS] <= CPM_MAX_RECORDS;
}

/* CP/M has no signature, but a directory sector that is all files and unused entries will do. */
static bool is_cpm(struct disk *disk)
{
    const uint8_t *directory = disk_read(disk, CPM_DIRECTORY_TRACK * disk->geometry.track_sectors);
    bool has_files = false;
    for (size_t at = 0; directory && at < APPLE_SECTOR_SIZE; at += CPM_ENTRY_SIZE) {
        if (directory[at + CPM_USER] != CPM_UNUSED) {
            if (!is_cpm_entry(directory + at)) {
                return false;
            }
            has_files = true;
        }
    }
    return has_files;
}

const char *foreign_system(struct disk *disk)
{
    const uint8_t *block = disk_read(disk, KEY_BLOCK_SECTOR);
    if (block && is_prodos(block)) {
        return "a ProDOS disk";
    }
    if (block && is_pascal(block)) {
        return "an Apple Pascal disk";
    }
    return !disk->flaw[0] && is_cpm(disk) ? "a CP/M disk" : NULL;
}

bool foreign_has_boot_code(struct disk *disk)
{
    const uint8_t *boot = disk_read(disk, 0);
    return boot && !all_bytes(boot, APPLE_SECTOR_SIZE, boot[0]);
}

static bool is_blank(struct disk *disk)
{
    for (uint32_t sector = 0; sector < disk->geometry.sectors; sector++) {
        const uint8_t *bytes = disk_read(disk, sector);
        if (bytes && !all_bytes(bytes, APPLE_SECTOR_SIZE, bytes[0])) {
            return false;
        }
    }
    return true;
}

const char *foreign_bare_disk(struct disk *disk, bool *sure)
{
    /* How many sectors the ROM is to load, then the first instructions of DOS 3.3's loader. */
    static const uint8_t dos33_boot[] = {0x01, 0xA5, 0x27, 0xC9, 0x09};
    const uint8_t *boot = disk_read(disk, 0);
    bool boots_dos = boot && memcmp(boot, dos33_boot, sizeof dos33_boot) == 0;
    *sure = boots_dos || disk->container->has_magic;
    if (disk->flaw[0]) {
        return *sure ? "an Apple II disk whose image is cut short, with no file system in what is left"
                     : NULL;
    }
    if (is_blank(disk)) {
        return "a blank disk with no file system";
    }
    bool boots = foreign_has_boot_code(disk) && boot && (boot[0] <= DOS33_SECTORS || *sure);
    return boots ? "a boot disk with no file system" : "a disk with no file system";
}
