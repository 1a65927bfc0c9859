/* The reasons not to write to a disk whose files can be read. */
#include "fs/trsdos/hazard.h"

#include "fs/trsdos/chain.h"
#include "fs/trsdos/evidence.h"

enum {
    LEAST_TELLING_FILES = 3, /* fewer broken files than this say nothing of the layout */
};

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
                      trsdos_stated_size(layout, fpde) > trsdos_held_size(layout, &chain);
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
    if (!trsdos_gat_covers_directory(layout) &&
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
            fs->write_hazard && (trsdos_gat_covers_directory(layout) || has_whole_entries(layout, tally));
    }
}
