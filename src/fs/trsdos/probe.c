/* Naming the disks that come in the TRS-80's containers, but have no file system that can be read. */
#include "fs/trsdos/probe.h"

#include "base/bytes.h"
#include "container/trs80/bare.h"
#include "fs/trsdos/directory.h"
#include "fs/trsdos/dump.h"
#include "fs/trsdos/evidence.h"

enum {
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
        disk->geometry.sector_size == SECTOR_SIZE ? disk_read(disk, track + COCO_FAT_SECTOR) : NULL;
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

static bool starts_with_file(const uint8_t *sector, uint8_t hash)
{
    return sector && trsdos_is_fpde(sector) && trsdos_name_is_valid(sector + FPDE_NAME) &&
           trsdos_name_hash(sector + FPDE_NAME) == hash;
}

/* Looks everywhere for a HIT that is followed by BOOT/SYS and DIR/SYS, or by the entries of TRSDOS 1.3. */
static bool has_stray_directory(struct disk *disk)
{
    for (uint32_t index = 0; disk->geometry.sector_size == SECTOR_SIZE && index < disk->geometry.sectors;
         index++) {
        const uint8_t *hit = disk_salvage(disk, index);
        const uint8_t *first = hit ? disk_salvage(disk, index + 1) : NULL;

        if (first && starts_with_file(first, hit[DEC_BOOT]) &&
            (memcmp(first + FPDE_NAME + STEM_SIZE, "SYS", EXTENSION_SIZE) == 0 ||
             memcmp(first + MODEL3_SIGNATURE, MODEL3_SIGNATURE_TEXT, strlen(MODEL3_SIGNATURE_TEXT)) == 0)) {
            return true;
        }
    }
    return false;
}

static const char *identify_by_directory(struct disk *disk)
{
    if (is_color_computer(disk)) {
        return "a Color Computer disk";
    }
    if (is_cpm(disk)) {
        return "a CP/M disk";
    }
    if (!disk->marks_implied) {
        return has_stray_directory(disk)
                   ? "a TRS-80 disk whose directory does not fit its tracks; the image may lack a side"
                   : NULL;
    }
    if (!bare_starts_like_a_disk(disk) || !has_stray_directory(disk)) {
        return NULL;
    }
    /* Nor may it be converted as the JV1 that it is not. */
    bare_settle(disk, false, MARK_DATA);
    return "a headerless dump of a TRS-80 disk whose tracks and sides cannot be told; it may lack sectors";
}

const char *trsdos_identify(struct disk *disk, bool *sure)
{
    const char *what = identify_by_directory(disk);
    const uint8_t *boot = disk_salvage(disk, 0);

    /* JV1 is a guess from the size alone, but the other containers have to parse. */
    *sure = what || !disk->marks_implied ||
            (boot && boot[0] == 0x00 && boot[1] == 0xFE && boot[2] != 0 && boot[2] < disk->geometry.tracks &&
             disk->geometry.tracks >= LEAST_TRACKS && !disk->flaw[0]);
    if (what) {
        return what;
    }
    if (boot && all_bytes(boot, disk->geometry.sector_size / 2, boot[0])) {
        return *sure ? "a TRS-80 disk with no file system" : NULL;
    }
    return "a TRS-80 boot disk with no file system";
}

static const struct name_rules names = {
    .stem_size = STEM_SIZE,
    .extension_size = EXTENSION_SIZE,
    .letter_first = true,
    .punctuation = "",
    .unique = true,
};

/* Finds the layout that fits the disk best, and returns the score for `probe`. */
static unsigned detect(struct disk *disk, const struct fs_type *type, struct layout *layout)
{
    bool shapeless = disk->marks_implied && !bare_is_settled(disk);
    struct candidate best;

    for (enum lead lead = 0; lead < LEAD_COUNT; lead++) {
        if ((shapeless ? trsdos_settle_dump : trsdos_find_layout)(disk, type, lead, &best)) {
            *layout = best.layout;
            return 1 + best.fit.matches + trsdos_is_signed(layout);
        }
    }
    return 0;
}

unsigned trsdos_probe(struct disk *disk, const struct fs_type *type)
{
    struct layout layout;

    return detect(disk, type, &layout);
}

int trsdos_open(struct fs *fs, struct error *error)
{
    struct layout *layout = fs->state = mem_alloc(1, sizeof *layout);

    if (detect(fs->disk, fs->type, layout) == 0) {
        return fail(error, EIO, "the directory can no longer be found");
    }
    fs->type = layout->dos->type;
    fs->names = &names;
    fs->unit_name = "granule";
    fs->unit_sectors = layout->granule_sectors;
    fs->boot_sectors = 1;
    fs->has_dates = layout->dos->dating != DATING_NONE;
    trsdos_judge_hazard(fs);
    return 0;
}
