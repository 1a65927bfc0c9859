/* Telling what is on a disk. Boot sectors prove little, since menus and loaders replace them. */
#include "fs/ataridos/probe.h"

#include "fs/ataridos/evidence.h"
#include "fs/ataridos/vtoc.h"

enum {
    BOOT_JUMP = 6,

    SPARTA_JUMP_LOW = 7,
    SPARTA_SECTOR_SIZE = 31,
    SPARTA_VERSION = 32,
    DOS3_DIRECTORY_SECTOR = 16,
    DOS3_ZEROS = 14,
    DOS3_MARK_OFFSET = 15,
    DOS3_MARK = 0xA5,
    LITEDOS_CODE_MASK = 0xC0,
    LITEDOS_CODE = 0x40,
};

static bool is_spartados(const uint8_t *boot)
{
    uint8_t version = boot[SPARTA_VERSION];
    return memcmp(boot + BOOT_JUMP, "\x4C\x80\x30", 3) == 0 ||
           memcmp(boot + BOOT_JUMP, "\x4C\x40\x04", 3) == 0 ||
           (boot[SPARTA_JUMP_LOW] == 0x80 && (boot[SPARTA_SECTOR_SIZE] & 0x7F) == 0 &&
            (version == 0x11 || version == 0x20 || version == 0x21));
}

static bool is_dos_xe(const uint8_t *boot)
{
    return memcmp(boot, "X\x03", 2) == 0 && memcmp(boot + BOOT_JUMP, "\x4C\x30\x07", 3) == 0;
}

static bool is_dos3(struct disk *disk)
{
    const uint8_t *directory = disk_read(disk, DOS3_DIRECTORY_SECTOR - 1);
    return directory && all_bytes(directory, DOS3_ZEROS, 0) && directory[DOS3_MARK_OFFSET] == DOS3_MARK;
}

static bool is_litedos(struct disk *disk)
{
    const uint8_t *vtoc = disk_read(disk, VTOC_SECTOR - 1);
    return vtoc && (vtoc[VTOC_CODE] & LITEDOS_CODE_MASK) == LITEDOS_CODE &&
           get_le16(vtoc + VTOC_TOTAL) == disk->geometry.sectors;
}

static const char *dos_of_boot_sector(struct disk *disk)
{
    const uint8_t *boot = disk_read(disk, 0);
    if (boot && is_spartados(boot)) {
        return "a SpartaDOS disk";
    }
    return boot && is_dos_xe(boot) ? "an Atari DOS XE disk" : NULL;
}

static const char *other_dos(struct disk *disk)
{
    if (is_litedos(disk)) {
        return "a LiteDOS disk";
    }
    const char *name = dos_of_boot_sector(disk);
    return !name && is_dos3(disk) ? "an Atari DOS 3 disk" : name;
}

const char *ataridos_identify(struct disk *disk, bool *sure)
{
    const char *name = other_dos(disk);
    uint32_t sectors = disk->geometry.sectors;
    bool floppy = sectors % ATARI_USUAL_SECTORS == 0 || sectors == ATARI_ENHANCED_SECTORS;

    /* The marks of the other DOSes are a few bytes, which some file of any other size will have. */
    *sure = disk->container->has_magic || (name && floppy);
    if (name || !(*sure || floppy)) {
        return name;
    }
    const uint8_t *boot = disk_read(disk, 0);
    return boot && all_bytes(boot, ATARI_SINGLE_SIZE, 0) ? "an Atari disk with no file system"
                                                         : "an Atari boot disk with no file system";
}

/* Enough to show the disk, though not to write to it. */
static bool has_likely_vtoc(const struct dos *dos, const struct census *census)
{
    if (!ataridos_has_vtoc(dos->disk)) {
        return false;
    }
    if (census->formed > 0 || ataridos_vtoc_agrees(dos)) {
        return true;
    }
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    return ataridos_total_fits(dos->disk) && vtoc[VTOC_CODE] == dos->layout.code &&
           all_bytes(vtoc + VTOC_SPARE, VTOC_BITMAP - VTOC_SPARE, 0) &&
           get_le16(vtoc + VTOC_FREE) <= get_le16(vtoc + VTOC_TOTAL) + 1 &&
           !ataridos_is_marked_free(dos, VTOC_SECTOR);
}

static unsigned score(struct dos *dos, bool lenient)
{
    struct census census = ataridos_take_census(dos);
    bool vtoc = has_likely_vtoc(dos, &census);
    unsigned points = 1 + census.started + vtoc;
    if (lenient) {
        return points;
    }

    /* A VTOC outlives its file system where another DOS, or a game, is written over a formatted disk. */
    if (is_litedos(dos->disk) || (census.started == 0 && dos_of_boot_sector(dos->disk))) {
        return 0;
    }

    /* Whole files show that a directory with much garbage in it is only damaged. */
    bool garbage = 2 * census.sane < census.listed;
    return (!garbage && (vtoc || census.begun > 0)) || ataridos_has_whole_file(dos) ? points : 0;
}

unsigned ataridos_probe(struct disk *disk, const struct fs_type *type)
{
    unsigned sector_size = disk->geometry.sector_size;
    unsigned wanted_size = type ? ataridos_variant(type->name)->sector_size : 0;
    if (sector_size > ATARI_DOUBLE_SIZE || (wanted_size != 0 && wanted_size != sector_size) ||
        !disk_read(disk, ROOT_SECTOR - 1)) {
        return 0;
    }
    struct dos *dos = ataridos_dos_open(disk, type);
    unsigned points = score(dos, type != NULL);
    ataridos_dos_close(dos);
    return points;
}
