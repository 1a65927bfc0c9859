/* Blank disks, boot disks and copy-protected ones. */
#include "fs/dos33/bare.h"

#include "base/bytes.h"
#include "container/apple/apple.h"
#include "fs/dos33/foreign.h"

struct census {
    uint32_t unreadable;
    uint32_t with_data;
};

static struct census take_census(struct disk *disk)
{
    struct census census = {0};
    for (uint32_t sector = 0; sector < disk->geometry.sectors; sector++) {
        const uint8_t *bytes = disk_read(disk, sector);
        /* Only DOS 3.2 formats a disk without writing its sectors. */
        bool fresh = disk->geometry.track_sectors == DOS32_SECTORS &&
                     disk_inspect(disk, sector).state == SECTOR_UNWRITTEN;
        census.unreadable += !bytes && !fresh;
        census.with_data += bytes && !all_bytes(bytes, APPLE_SECTOR_SIZE, bytes[0]);
    }
    return census;
}

static bool boots_dos33(struct disk *disk)
{
    /* How many sectors the ROM is to load, then the first instructions of DOS 3.3's loader. */
    static const uint8_t start[] = {0x01, 0xA5, 0x27, 0xC9, 0x09};
    const uint8_t *boot = disk_read(disk, 0);
    return boot && memcmp(boot, start, sizeof start) == 0;
}

const char *bare_disk_name(struct disk *disk, bool *sure)
{
    *sure = boots_dos33(disk) || disk->container->has_magic;
    if (disk->flaw[0]) {
        return *sure && !disk->checksum_wrong
                   ? "an Apple II disk whose image is cut short, with no file system in what is left"
                   : NULL;
    }
    struct census census = take_census(disk);
    if (census.unreadable >= disk->geometry.track_sectors) {
        /* Only nibbles can be unreadable, and an address field among them is as good as a signature. */
        *sure |= disk->volume_recorded;
        return "a copy-protected or damaged disk, with sectors that are not in the standard form; "
               "an emulator such as MAME may run it";
    }
    if (census.with_data == 0 && census.unreadable == 0) {
        return "a blank disk with no file system";
    }
    const uint8_t *boot = disk_read(disk, 0);
    bool boots = foreign_has_boot_code(disk) && boot && (boot[0] <= DOS33_SECTORS || *sure);
    return boots ? "a boot disk with no file system" : "a disk with no file system";
}
