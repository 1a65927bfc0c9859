/* ProDOS, Pascal, CP/M, RDOS and the DOSes of 3.5-inch disks; blank disks, boot disks and copy-protected
 * ones. */
#include "fs/foreign/apple.h"

#include "base/bytes.h"
#include "container/container.h"
#include "fs/common/fields.h"
#include "fs/common/report.h"

enum {
    SECTOR_SIZE = 256,
    TRACK_SECTORS = 16,
    OLD_TRACK_SECTORS = 13,
    FLOPPY_MAX_TRACKS = 50,
    BLOCK_SIZE = 2 * SECTOR_SIZE,
    DIRECTORY = 2 * BLOCK_SIZE, /* where both ProDOS and Pascal start theirs */

    PRODOS_PREVIOUS_BLOCK = 0x00,
    PRODOS_STORAGE_TYPE = 0x04,
    PRODOS_ENTRY_LENGTH = 0x23,
    PRODOS_ENTRIES_PER_BLOCK = 0x24,
    PRODOS_BITMAP_BLOCK = 0x27,
    PRODOS_BLOCKS = 0x29,
    PRODOS_VOLUME_HEADER = 0xF,
    PRODOS_USUAL_ENTRY_LENGTH = 0x27,
    PRODOS_MOST_ENTRIES = 13,

    PASCAL_FIRST_BLOCK = 0,
    PASCAL_NEXT_BLOCK = 2,
    PASCAL_KIND = 4,
    PASCAL_NAME_LENGTH = 6,
    PASCAL_NAME = 7,
    PASCAL_BLOCKS = 14,
    PASCAL_FILES = 16,
    PASCAL_ENTRY_SIZE = 26,
    PASCAL_MAX_NAME = 7,
    PASCAL_MAX_FILES = 77,
    PASCAL_DIRECTORY_END = 6,
    PASCAL_DOUBLE_DIRECTORY_END = 10,

    RDOS_CATALOG_TRACK = 1,

    WIDE_CATALOG_TRACK = 17,
    WIDE_SECTORS = 32,
    WIDE_PAIRS = 122,
    WIDE_VTOC_NEXT_TRACK = 0x01,
    WIDE_VTOC_PAIRS = 0x27,
    WIDE_VTOC_TRACKS = 0x34,
    WIDE_VTOC_SECTORS = 0x35,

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

#define READ_BY_CIDERPRESS(name)                                                                             \
    {                                                                                                        \
        name, name "; CiderPress II reads it"                                                                \
    }

static const struct foreign prodos = {
    "a ProDOS disk",
    "a ProDOS disk whose volume directory is ruined (give its type, prodos, to rescue the files)"};
static const struct foreign pascal = {"an Apple Pascal disk",
                                      "an Apple Pascal disk whose directory is ruined"};
static const struct foreign cpm = {"a CP/M disk", "a CP/M disk; cpmtools and CiderPress II read it"};
static const struct foreign rdos = READ_BY_CIDERPRESS("an RDOS disk, as SSI's games use");
static const struct foreign wide_dos = {
    "a DOS 3.3 disk with 32 sectors a track",
    "a DOS 3.3 disk with 32 sectors a track (UniDOS, AmDOS or OzDOS) that is ruined or not in block order"};

/* Turns the number of a block's half into that of its sector, and back: all but the ends of a track are
 * mirrored. */
static uint32_t reorder(uint32_t index)
{
    uint32_t place = index % TRACK_SECTORS;
    return place == 0 || place == TRACK_SECTORS - 1 ? index : index - place + (TRACK_SECTORS - 1 - place);
}

/* The byte at an offset into the disk's blocks; 0 if it cannot be read. */
static unsigned byte_in_blocks(struct disk *disk, uint32_t offset)
{
    const uint8_t *bytes = disk_read(disk, reorder(offset / SECTOR_SIZE));
    return bytes ? bytes[offset % SECTOR_SIZE] : 0;
}

static unsigned word_in_blocks(struct disk *disk, uint32_t offset)
{
    return byte_in_blocks(disk, offset) | byte_in_blocks(disk, offset + 1) << 8;
}

static bool is_prodos(const uint8_t *block)
{
    return get_le16(block + PRODOS_PREVIOUS_BLOCK) == 0 &&
           block[PRODOS_STORAGE_TYPE] >> 4 == PRODOS_VOLUME_HEADER &&
           block[PRODOS_ENTRY_LENGTH] == PRODOS_USUAL_ENTRY_LENGTH &&
           block[PRODOS_ENTRIES_PER_BLOCK] >= PRODOS_MOST_ENTRIES - 1 &&
           block[PRODOS_ENTRIES_PER_BLOCK] <= PRODOS_MOST_ENTRIES;
}

static bool is_pascal(const uint8_t *block)
{
    unsigned end = get_le16(block + PASCAL_NEXT_BLOCK);
    return get_le16(block + PASCAL_FIRST_BLOCK) == 0 &&
           (end == PASCAL_DIRECTORY_END || end == PASCAL_DOUBLE_DIRECTORY_END) &&
           get_le16(block + PASCAL_KIND) == 0 && block[PASCAL_NAME_LENGTH] >= 1 &&
           block[PASCAL_NAME_LENGTH] <= PASCAL_MAX_NAME && block[PASCAL_NAME] > ' ' &&
           get_le16(block + PASCAL_FILES) <= PASCAL_MAX_FILES;
}

static const struct foreign *block_system_at(struct disk *disk, uint32_t sector)
{
    bool blocks = disk->geometry.sector_size == BLOCK_SIZE;
    const uint8_t *block =
        blocks || disk->geometry.track_sectors == TRACK_SECTORS ? disk_read(disk, sector) : NULL;
    if (block && is_prodos(block)) {
        return &prodos;
    }
    return block && is_pascal(block) ? &pascal : NULL;
}

static const struct foreign *block_system(struct disk *disk)
{
    bool blocks = disk->geometry.sector_size == BLOCK_SIZE;
    return block_system_at(disk, blocks ? DIRECTORY / BLOCK_SIZE : reorder(DIRECTORY / SECTOR_SIZE));
}

static bool is_free_in_prodos(struct disk *disk, uint32_t block)
{
    uint32_t bitmap = word_in_blocks(disk, DIRECTORY + PRODOS_BITMAP_BLOCK) * BLOCK_SIZE;
    return block < word_in_blocks(disk, DIRECTORY + PRODOS_BLOCKS) &&
           (byte_in_blocks(disk, bitmap + block / 8) & bitmap_bit(block));
}

static bool is_free_in_pascal(struct disk *disk, uint32_t block)
{
    unsigned files = word_in_blocks(disk, DIRECTORY + PASCAL_FILES);
    for (unsigned i = 1; i <= files; i++) {
        uint32_t entry = DIRECTORY + i * PASCAL_ENTRY_SIZE;
        if (block >= word_in_blocks(disk, entry + PASCAL_FIRST_BLOCK) &&
            block < word_in_blocks(disk, entry + PASCAL_NEXT_BLOCK)) {
            return false;
        }
    }
    return block < word_in_blocks(disk, DIRECTORY + PASCAL_BLOCKS);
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
uint32_t foreign_cpm_directory(struct disk *disk)
{
    uint32_t sector = CPM_DIRECTORY_TRACK * TRACK_SECTORS;
    const uint8_t *directory = disk->geometry.track_sectors == TRACK_SECTORS ? disk_read(disk, sector) : NULL;
    bool has_files = false;
    for (size_t at = 0; directory && at < SECTOR_SIZE; at += CPM_ENTRY_SIZE) {
        if (directory[at + CPM_USER] != CPM_UNUSED) {
            if (!is_cpm_entry(directory + at)) {
                return NO_SECTOR;
            }
            has_files = true;
        }
    }
    return has_files ? sector : NO_SECTOR;
}

static bool starts_with_text(const uint8_t *bytes, const char *text)
{
    while (*text && *bytes == (*text | 0x80)) {
        bytes++;
        text++;
    }
    return !*text;
}

/* The first entry of the catalog stands for the system's own tracks, and has one of a few names. */
static bool is_rdos(struct disk *disk)
{
    static const char *const names[] = {"RDOS 2.", "RDOS 3.", "SSI SAVE GAME DISK", " >-SSI GAME SAVE DISK"};
    const uint8_t *catalog = disk_read(disk, RDOS_CATALOG_TRACK * disk->geometry.track_sectors);
    for (size_t i = 0; catalog && i < COUNT_OF(names); i++) {
        if (starts_with_text(catalog, names[i])) {
            return true;
        }
    }
    return false;
}

/* Track 17 lies twice as far in, or four times where two volumes share each block. */
static bool is_wide_dos(struct disk *disk)
{
    for (uint32_t spread = 1; spread <= 2; spread++) {
        const uint8_t *vtoc = disk_read(disk, spread * WIDE_CATALOG_TRACK * WIDE_SECTORS);
        if (vtoc && vtoc[WIDE_VTOC_SECTORS] == WIDE_SECTORS && vtoc[WIDE_VTOC_TRACKS] > WIDE_CATALOG_TRACK &&
            vtoc[WIDE_VTOC_TRACKS] <= FLOPPY_MAX_TRACKS && vtoc[WIDE_VTOC_PAIRS] == WIDE_PAIRS &&
            vtoc[WIDE_VTOC_NEXT_TRACK] == WIDE_CATALOG_TRACK) {
            return true;
        }
    }
    return false;
}

const struct foreign *foreign_system(struct disk *disk)
{
    const struct foreign *system = block_system(disk);
    if (system || disk->geometry.sector_size == BLOCK_SIZE) {
        return system;
    }
    if (is_rdos(disk)) {
        return &rdos;
    }
    if (disk->geometry.tracks > FLOPPY_MAX_TRACKS && is_wide_dos(disk)) {
        return &wide_dos;
    }
    return !disk->flaw[0] && foreign_cpm_directory(disk) != NO_SECTOR ? &cpm : NULL;
}

/* RDOS never shares a disk. */
bool foreign_ignores(struct disk *disk, uint32_t sector)
{
    const struct foreign *system = foreign_system(disk);
    uint32_t block = reorder(sector) / 2;
    return system == &rdos || (system == &prodos && is_free_in_prodos(disk, block)) ||
           (system == &pascal && is_free_in_pascal(disk, block));
}

const char *foreign_apple_system(struct disk *disk, bool *sure)
{
    const struct foreign *system = foreign_system(disk);

    /* One that shows only in the other order of sectors is left to the container of that order. */
    *sure = system || disk->container->has_magic;
    system = system || disk->geometry.sector_size == BLOCK_SIZE
                 ? system
                 : block_system_at(disk, DIRECTORY / SECTOR_SIZE);
    return system ? system->refusal : NULL;
}

bool foreign_has_boot_code(struct disk *disk)
{
    return holds_data(disk_read(disk, 0), SECTOR_SIZE);
}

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
        bool fresh = disk->geometry.track_sectors == OLD_TRACK_SECTORS &&
                     disk_inspect(disk, sector).state == SECTOR_UNWRITTEN;
        census.unreadable += !bytes && !fresh;
        census.with_data += holds_data(bytes, SECTOR_SIZE);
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

const char *foreign_apple_bare(struct disk *disk, bool *sure)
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
    bool boots = foreign_has_boot_code(disk) && boot && (boot[0] <= TRACK_SECTORS || *sure);
    return boots ? "a boot disk with no file system" : "a disk with no file system";
}
