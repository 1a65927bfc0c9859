/* What bears a layout out, and what speaks against it. */
#include "fs/trsdos/evidence.h"

#include "base/bytes.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/gat.h"

enum {
    /* Of the lumps that nearly every disk has, how many must show the same empty byte, and how many may
     * disagree with it. */
    SAMPLED_LUMPS = BASE_CYLINDERS,
    LEAST_EMPTY_LUMPS = 20,
    MOST_STRAY_LUMPS = 3,

    LEAST_END_OF_EXTENTS = 0xFE, /* which links to an FXDE; $FF ends the file */
    LEAST_TELLING_FILES = 3,     /* fewer broken files than this say nothing of the layout */
};

/* Some runs of a few printable bytes are a name, and its hash too. They lack what ends a list of extents. */
static bool is_plausible_file(const struct design *design, const uint8_t *fpde)
{
    bool ends = false;

    for (unsigned at = ENTRY_EXTENTS; at < design->entry_size; at += 2) {
        ends |= fpde[at] >= LEAST_END_OF_EXTENTS;
    }
    return ends && trsdos_name_is_valid(fpde + FPDE_NAME);
}

/* Goes a sector at a time, since this runs for every layout that is tried. */
struct tally trsdos_tally(const struct layout *layout)
{
    const struct design *design = layout->dos->design;
    const uint8_t *fpde = NULL;
    const uint8_t *hit = trsdos_table(layout, HIT_SECTOR);
    struct tally tally = {0};

    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        unsigned dec = trsdos_slot_dec(layout, slot);

        fpde = slot % design->sector_entries ? fpde + design->entry_size : trsdos_entry(layout, dec);
        if (trsdos_is_fpde(fpde)) {
            bool matches = trsdos_hash_fits(dec, fpde, hit[dec]);

            tally.active++;
            tally.matches += matches;
            tally.plausible = tally.plausible || (matches && is_plausible_file(design, fpde));
        }
    }
    return tally;
}

bool trsdos_hashes_agree(struct tally tally)
{
    return tally.plausible && tally.matches >= 2 && 2 * tally.matches >= tally.active;
}

unsigned trsdos_stated_directory_granules(const struct layout *layout)
{
    const uint8_t *fpde = trsdos_entry(layout, DEC_DIRECTORY);
    struct run run = trsdos_first_extent(layout, fpde);

    return layout->dos->design->has_system_entries && trsdos_is_fpde(fpde) &&
                   run.first == trsdos_directory_granule(layout)
               ? run.count
               : 0;
}

static bool gat_covers_directory(const struct layout *layout)
{
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    unsigned first = trsdos_directory_granule(layout);
    bool covered = true;

    for (unsigned i = 0; i < trsdos_directory_granules(layout); i++) {
        covered &= trsdos_is_used(layout, gat, first + i);
    }
    return covered;
}

/* TRSDOS 1.3 puts this into every sector that it formats, so it proves nothing alone. */
static bool has_copyright(const struct layout *layout)
{
    return !layout->dos->design->has_system_entries &&
           memcmp(trsdos_table(layout, FIRST_ENTRY_SECTOR) + MODEL3_SIGNATURE, MODEL3_SIGNATURE_TEXT,
                  strlen(MODEL3_SIGNATURE_TEXT)) == 0;
}

bool trsdos_is_signed(const struct layout *layout)
{
    if (!layout->dos->design->has_system_entries) {
        const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);

        return has_copyright(layout) && gat_covers_directory(layout) && trsdos_is_used(layout, gat, 0) &&
               !all_bytes(gat, GAT_VERSION, gat[0]);
    }
    return trsdos_stated_directory_granules(layout) > 0 &&
           memcmp(trsdos_entry(layout, DEC_DIRECTORY) + FPDE_NAME + STEM_SIZE, "SYS", EXTENSION_SIZE) == 0;
}

bool trsdos_has_directory(const struct layout *layout, struct tally tally, bool lenient)
{
    return trsdos_hashes_agree(tally) || (tally.plausible && (lenient || has_copyright(layout))) ||
           trsdos_is_signed(layout);
}

/* A lump with nothing in use has all the bits set that stand for no granule, and only those. The bytes where
 * the lockout table belongs show that too, on a full disk as well. */
static bool gat_shows_lumps_of(const uint8_t *gat, unsigned granules)
{
    uint8_t empty = (uint8_t)(0xFF << granules);
    unsigned in_map = 0;
    unsigned in_lockout = 0;
    unsigned strays = 0;

    for (unsigned lump = 0; lump < SAMPLED_LUMPS; lump++) {
        in_map += gat[lump] == empty;
        in_lockout += gat[GAT_LOCKOUT + lump] == empty;
        strays += (gat[lump] & empty) != empty;
    }
    return MAX(in_map, in_lockout) >= LEAST_EMPTY_LUMPS && strays <= MOST_STRAY_LUMPS;
}

bool trsdos_gat_contradicts(const struct layout *layout)
{
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);

    if (!layout->dos->design->spare_bits || gat_shows_lumps_of(gat, layout->lump_granules)) {
        return false;
    }
    for (unsigned granules = 2; granules < MAX_LUMP_GRANULES; granules++) {
        if (gat_shows_lumps_of(gat, granules)) {
            return true;
        }
    }
    return false;
}

/* How many files with proper names have extents that leave the disk or do not reach their end. */
static unsigned count_broken(const struct layout *layout, unsigned *files)
{
    unsigned broken = 0;
    struct chain chain;

    *files = 0;
    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        unsigned dec = trsdos_slot_dec(layout, slot);
        const uint8_t *fpde = trsdos_entry(layout, dec);

        if (trsdos_is_fpde(fpde) && trsdos_name_is_valid(fpde + FPDE_NAME)) {
            trsdos_walk(layout, dec, &chain);
            ++*files;
            broken += chain.end != CHAIN_SOUND ||
                      trsdos_stated_size(layout, fpde) > chain.granules.count * trsdos_granule_size(layout);
        }
    }
    return broken;
}

/* Why the layout is no more than a guess, or NULL. */
static const char *doubt_layout(const struct layout *layout, struct tally tally)
{
    unsigned files;
    unsigned broken = count_broken(layout, &files);

    if (!trsdos_has_directory(layout, tally, false)) {
        return "too little in its directory bears out that it is one";
    }
    if (layout->misplaced) {
        return "its directory does not fit its tracks";
    }
    if (broken >= LEAST_TELLING_FILES && 2 * broken > files) {
        return "most of its files do not fit the disk, so its layout is a guess";
    }
    if (layout->disk->marks_implied && layout->sides > layout->disk->geometry.sides) {
        return "it is a disk of two sides, but the image lacks the second or has it out of order";
    }
    if (layout->disk->marks_implied && trsdos_cylinder_sectors(layout) > SINGLE_DENSITY_SECTORS &&
        layout->granules >= trsdos_capacity(layout) + layout->lump_granules) {
        return "the image lacks tracks, and has no header to say that they are the last ones";
    }
    return NULL;
}

/* Why the tables cannot be written as they are, or NULL. Files show what is in use, so a wrong GAT matters
 * only if the directory is in doubt as well. */
static const char *doubt_tables(const struct layout *layout, struct tally tally)
{
    if (!disk_read(layout->disk, trsdos_directory_index(layout, GAT_SECTOR))) {
        return "its allocation table (GAT) is damaged";
    }
    if (!disk_read(layout->disk, trsdos_directory_index(layout, HIT_SECTOR))) {
        return "its hash table (HIT) is damaged";
    }
    if (!gat_covers_directory(layout) &&
        (layout->lost_entries || !trsdos_is_signed(layout) || !trsdos_hashes_agree(tally))) {
        return "its allocation table (GAT) and its directory do not bear each other out";
    }
    return NULL;
}

/* Whether the entries can be trusted to show all that is in use. */
static bool has_whole_entries(const struct layout *layout, struct tally tally)
{
    unsigned files;

    return !layout->lost_entries && count_broken(layout, &files) == 0 && files == tally.active;
}

void trsdos_judge_hazard(struct fs *fs)
{
    const struct layout *layout = fs->state;
    struct tally tally = trsdos_tally(layout);

    fs->write_hazard = doubt_layout(layout, tally);
    if (!fs->write_hazard) {
        fs->write_hazard = doubt_tables(layout, tally);
        fs->hazard_mendable =
            fs->write_hazard && (gat_covers_directory(layout) || has_whole_entries(layout, tally));
    }
}
