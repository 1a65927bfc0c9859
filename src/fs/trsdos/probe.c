/* Finding the DOS on a disk, or what is left of it, and opening it. */
#include "fs/trsdos/probe.h"

#include <string.h>

#include "container/trs80/bare.h"
#include "fs/trsdos/directory.h"
#include "fs/trsdos/dump.h"
#include "fs/trsdos/evidence.h"
#include "fs/trsdos/hazard.h"

static bool starts_with_file(const uint8_t *sector, uint8_t hash)
{
    return sector && trsdos_is_fpde(sector) && trsdos_name_is_valid(sector + FPDE_NAME) &&
           trsdos_name_hash(sector + FPDE_NAME) == hash;
}

/* Whether a dump has lost the sector with BOOT/SYS. DIR/SYS's own hash is wrong on TRSDOS 2.3. */
static bool lacks_first_entries(const uint8_t *hit, const uint8_t *next)
{
    return memcmp(next + FPDE_NAME, "DIR     SYS", STEM_SIZE + EXTENSION_SIZE) == 0 && trsdos_is_fpde(next) &&
           hit[DEC_BOOT] == trsdos_name_hash((const uint8_t *)"BOOT    SYS");
}

/* Looks everywhere for a HIT that is followed by BOOT/SYS and DIR/SYS, or by the entries of TRSDOS 1.3. */
static bool has_stray_directory(struct disk *disk)
{
    for (uint32_t index = 0; disk->geometry.sector_size == SECTOR_SIZE && index < disk->geometry.sectors;
         index++) {
        const uint8_t *hit = disk_salvage(disk, index);
        const uint8_t *first = hit ? disk_salvage(disk, index + 1) : NULL;

        if (first && lacks_first_entries(hit, first)) {
            return true;
        }
        if (first && starts_with_file(first, hit[DEC_BOOT]) &&
            (memcmp(first + FPDE_NAME + STEM_SIZE, "SYS", EXTENSION_SIZE) == 0 ||
             memcmp(first + MODEL3_SIGNATURE, MODEL3_SIGNATURE_TEXT, strlen(MODEL3_SIGNATURE_TEXT)) == 0)) {
            return true;
        }
    }
    return false;
}

const char *trsdos_identify(struct disk *disk)
{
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

static const struct name_rules names = {
    .stem_size = STEM_SIZE,
    .extension_size = EXTENSION_SIZE,
    .letter_first = true,
    .punctuation = "",
    .unique = true,
};

static bool is_shapeless(struct disk *disk)
{
    return disk->marks_implied && !bare_is_settled(disk);
}

/* Finds the layout that fits the disk best, and returns the score for `probe`. */
static unsigned detect(struct disk *disk, const struct fs_type *type, struct layout *layout)
{
    bool shapeless = is_shapeless(disk);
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

bool trsdos_is_evident(struct disk *disk)
{
    return !is_shapeless(disk) && trsdos_has_layout(disk, LEAD_BOOT_SECTOR);
}

/* IMD cannot hold the mark FA, so in single density it tells nothing of the directory's. */
static void imply_marks(const struct layout *layout)
{
    for (unsigned sector = 0; sector < layout->directory_sectors; sector++) {
        tracks_imply_mark(layout->disk, trsdos_directory_index(layout, sector),
                          trsdos_directory_mark(layout));
    }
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
    imply_marks(layout);
    trsdos_judge_hazard(fs);
    return 0;
}
