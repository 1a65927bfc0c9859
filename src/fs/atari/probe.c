/* Telling what is on a disk. Boot sectors prove little, since menus and loaders replace them. */
#include "fs/atari/probe.h"

#include "fs/atari/boot.h"
#include "fs/atari/chain.h"
#include "fs/atari/vtoc.h"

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

/* What the root directory holds. */
struct census {
    unsigned listed;
    unsigned sane;    /* of those, the ones whose fields are possible */
    unsigned started; /* of those, the ones with data or a directory where they say */
    unsigned whole; /* of those, the ones with a sound chain of just their count, longer than chance gives */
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

const char *atari_identify(struct disk *disk, bool *sure)
{
    const char *name = other_dos(disk);
    uint32_t sectors = disk->geometry.sectors;
    *sure = name || disk->container->has_magic;
    if (name || !(*sure || sectors == ATARI_USUAL_SECTORS || sectors == ATARI_ENHANCED_SECTORS)) {
        return name;
    }
    const uint8_t *boot = disk_read(disk, 0);
    return boot && all_bytes(boot, ATARI_SINGLE_SIZE, 0) ? "an Atari disk with no file system"
                                                         : "an Atari boot disk with no file system";
}

/* An image without a header does not show that it is truncated. */
static bool is_sane(const struct dos *dos, struct slot slot)
{
    uint32_t last = MAX(dos->layout.last, ATARI_USUAL_SECTORS);
    return slot.start <= last && slot.count <= last && !(slot.flags & FLAG_UNUSED);
}

static struct census take_census(struct dos *dos, uint32_t limit)
{
    struct census census = {0};
    for (struct slots slots = atari_slots(dos->disk, ROOT_SECTOR); atari_next_slot(&slots);) {
        struct slot slot = slots.slot;
        if (slot.flags & FLAG_DELETED) {
            continue;
        }
        census.listed++;
        if (!is_sane(dos, slot)) {
            continue;
        }
        census.sane++;
        if (slot.flags & FLAG_FOLDER) {
            census.started += slot.count == DIRECTORY_SECTORS && atari_can_hold_folder(dos, slot.start);
            continue;
        }
        struct chain chain = atari_chain(dos, slot, MIN(slot.count, limit));
        atari_finish(&chain);
        census.started += chain.size > 0;
        census.whole += chain.fault == CHAIN_SOUND && chain.length == slot.count && slot.count > 2;
    }
    return census;
}

static bool has_sound_vtoc(const struct dos *dos)
{
    const uint8_t *vtoc = atari_sector(dos, VTOC_SECTOR);
    if (!atari_is_vtoc(vtoc)) {
        return false;
    }
    uint32_t total = get_le16(vtoc + VTOC_TOTAL);
    return get_le16(vtoc + VTOC_FREE) <= total + 1 && total <= MAX(dos->layout.last, SHORT_LINK_MAX) &&
           !atari_is_marked_free(dos, VTOC_SECTOR);
}

static unsigned score(struct dos *dos, bool lenient)
{
    struct census census = take_census(dos, 1);
    unsigned points = census.started + has_sound_vtoc(dos);
    if (lenient) {
        return 1 + points;
    }

    /* A VTOC outlives its file system where another DOS, or a game, is written over a formatted disk. */
    if (points == 0 || is_litedos(dos->disk) || (census.started == 0 && dos_of_boot_sector(dos->disk))) {
        return 0;
    }

    /* Whole files show that a directory with much garbage in it is only damaged. */
    bool garbage = 2 * census.sane < census.listed;
    return garbage && take_census(dos, UINT32_MAX).whole == 0 ? 0 : 1 + points;
}

unsigned atari_probe(struct disk *disk, const struct fs_type *type)
{
    unsigned sector_size = disk->geometry.sector_size;
    unsigned wanted_size = type ? atari_variant(type->name)->sector_size : 0;
    if (sector_size > ATARI_DOUBLE_SIZE || (wanted_size != 0 && wanted_size != sector_size) ||
        !disk_read(disk, ROOT_SECTOR - 1)) {
        return 0;
    }
    struct dos *dos = atari_dos_open(disk, type);
    unsigned points = score(dos, type != NULL);
    atari_dos_close(dos);
    return points;
}

/* A file whose sectors are missing from the image is a real one too. */
static bool is_real(struct dos *dos, struct slot slot)
{
    if (slot.flags & FLAG_FOLDER) {
        return atari_can_hold_folder(dos, slot.start);
    }
    struct chain chain = atari_chain(dos, slot, 1);
    if (!atari_step(&chain)) {
        return chain.fault == CHAIN_UNREADABLE && slot.count != 0;
    }
    return !atari_is_marked_free(dos, slot.start) || (chain.used > 0 && slot.count != 0);
}

static bool has_program_in_free_sectors(const struct dos *dos)
{
    uint32_t first = ATARI_BOOT_SECTORS + 1;
    const uint8_t *data = atari_sector(dos, first);
    return data && atari_is_marked_free(dos, first) && !all_bytes(data, dos->layout.sector_size, data[0]);
}

const char *atari_find_hazard(struct dos *dos)
{
    if (!(dos->layout.file_flags & FLAG_LONG_LINKS) &&
        (atari_find_layout(dos->disk, NULL).file_flags & FLAG_LONG_LINKS)) {
        return "its VTOC is that of a large MyDOS disk";
    }
    bool labels = false;
    bool deleted = false;
    for (struct slots slots = atari_slots(dos->disk, ROOT_SECTOR); atari_next_slot(&slots);) {
        bool listed = atari_is_listed(slots.slot.flags);
        if (listed && is_real(dos, slots.slot)) {
            return NULL;
        }
        labels |= listed;
        deleted |= !listed;
    }

    /* Deleted files show an ordinary disk that has been emptied of all but its labels. */
    bool boots_program = atari_boot_code(dos) == BOOT_FOREIGN;
    dos->title_card = labels && (boots_program || !deleted);
    if (dos->title_card) {
        return "its directory is only a title card, and its free sectors may hold the program";
    }
    if (boots_program && !deleted && has_program_in_free_sectors(dos)) {
        return "it is a boot disk, and its free sectors hold the program";
    }
    return NULL;
}
