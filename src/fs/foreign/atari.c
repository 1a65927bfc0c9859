/* DOS XE, DOS 3 and LiteDOS; blank disks and boot disks. */
#include "fs/foreign/atari.h"

#include "base/bytes.h"
#include "container/container.h"

enum {
    USUAL_SECTORS = 720,
    ENHANCED_SECTORS = 1040,
    BOOT_SIZE = 128,
    BOOT_FLAGS = 0,
    BOOT_COUNT = 1,
    BOOT_PAGE = 3,
    FIRST_ROM_PAGE = 0xC0,
    BOOT_JUMP = 6,

    DOS3_DIRECTORY_SECTOR = 16,
    DOS3_ZEROS = 14,
    DOS3_MARK_OFFSET = 15,
    DOS3_MARK = 0xA5,
    LITEDOS_VTOC_SECTOR = 360,
    LITEDOS_VTOC_CODE = 0,
    LITEDOS_VTOC_TOTAL = 1,
    LITEDOS_CODE_MASK = 0xC0,
    LITEDOS_CODE = 0x40,
};

static bool is_dos_xe(const uint8_t *boot)
{
    return memcmp(boot, "X\x03", 2) == 0 && memcmp(boot + BOOT_JUMP, "\x4C\x30\x07", 3) == 0;
}

static bool is_dos3(struct disk *disk)
{
    const uint8_t *directory = disk_read(disk, DOS3_DIRECTORY_SECTOR - 1);
    return directory && all_bytes(directory, DOS3_ZEROS, 0) && directory[DOS3_MARK_OFFSET] == DOS3_MARK;
}

bool foreign_is_litedos(struct disk *disk)
{
    const uint8_t *vtoc = disk_read(disk, LITEDOS_VTOC_SECTOR - 1);
    return vtoc && (vtoc[LITEDOS_VTOC_CODE] & LITEDOS_CODE_MASK) == LITEDOS_CODE &&
           get_le16(vtoc + LITEDOS_VTOC_TOTAL) == disk->geometry.sectors;
}

const char *foreign_atari_boot(struct disk *disk)
{
    const uint8_t *boot = disk_read(disk, 0);
    return boot && is_dos_xe(boot) ? "an Atari DOS XE disk" : NULL;
}

static bool is_floppy(const struct disk *disk)
{
    return disk->geometry.sectors % USUAL_SECTORS == 0 || disk->geometry.sectors == ENHANCED_SECTORS;
}

const char *foreign_atari_system(struct disk *disk, bool *sure)
{
    const char *name = foreign_is_litedos(disk) ? "a LiteDOS disk" : foreign_atari_boot(disk);

    /* The marks of the other DOSes are a few bytes, which some file of any other size will have. */
    *sure = disk->container->has_magic || is_floppy(disk);
    return !name && is_dos3(disk) ? "an Atari DOS 3 disk" : name;
}

/* The ROM loads so many sectors to an address in the lower memory, and the flags before them are unused. */
static bool starts_with_loader(struct disk *disk)
{
    const uint8_t *boot = disk_read(disk, 0);
    return boot && boot[BOOT_FLAGS] == 0 && boot[BOOT_COUNT] != 0 && boot[BOOT_PAGE] != 0 &&
           boot[BOOT_PAGE] < FIRST_ROM_PAGE;
}

const char *foreign_atari_bare(struct disk *disk, bool *sure)
{
    /* Other machines have tracks like those of double density, but hardly like the rest. */
    *sure = disk->container->any_machine ? !disk->geometry.double_density || starts_with_loader(disk)
                                         : disk->container->has_magic;
    if (!*sure && !is_floppy(disk)) {
        return NULL;
    }
    const uint8_t *boot = disk_read(disk, 0);
    return boot && all_bytes(boot, BOOT_SIZE, 0) ? "an Atari disk with no file system"
                                                 : "an Atari boot disk with no file system";
}
