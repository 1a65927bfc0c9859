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

bool trsdos_gat_covers_directory(const struct layout *layout)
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

        return has_copyright(layout) && trsdos_gat_covers_directory(layout) &&
               trsdos_is_used(layout, gat, 0) && !all_bytes(gat, GAT_VERSION, gat[0]);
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
