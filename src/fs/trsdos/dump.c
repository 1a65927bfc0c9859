/* Telling from the directory what shape a headerless image has. */
#include "fs/trsdos/dump.h"

#include "base/bytes.h"
#include "container/trs80/bare.h"
#include "fs/trsdos/pdrive.h"

/* What speaks for one of several shapes that give every file the same bytes, from the least telling up. */
enum {
    CLAIM_USUAL_TRACKS = 1,
    CLAIM_WHOLE_TRACKS = 2,
    CLAIM_STATED = 4,
};

/* All that decides where in the file a granule lies. */
struct mapping {
    uint32_t granule_sectors, lump_granules, directory_lump, directory_place;
    uint32_t
        stride; /* the sectors of a stored cylinder, if those are not what the file system uses; else 0 */
};

struct reading {
    struct candidate candidate;
    struct mapping mapping;
    unsigned shape;
    unsigned claim;
};

static struct mapping mapping_of(const struct layout *layout)
{
    const struct geometry *geometry = &layout->disk->geometry;

    return (struct mapping){layout->granule_sectors, layout->lump_granules, layout->directory_lump,
                            bare_place(layout->disk, trsdos_directory_index(layout, GAT_SECTOR)),
                            layout->sides != geometry->sides ? geometry->sides * geometry->track_sectors : 0};
}

/* The tracks of the two kinds of drive, and a few more that an imager reads past the last. */
static bool is_usual_count(unsigned tracks)
{
    return (tracks >= 35 && tracks <= 44) || (tracks >= 77 && tracks <= 86);
}

/* Where a lump is a cylinder, the directory's place gives its size. NEWDOS/80 takes no notice of tracks, and
 * only a PDRIVE row can tell. */
static unsigned claim_of(const struct layout *layout)
{
    const struct geometry *geometry = &layout->disk->geometry;
    bool stated = layout->dos->scheme != SCHEME_LUMPS ||
                  (trsdos_pdrive_lumps(layout) > 0 && layout->first_track == (geometry->mixed_sectors > 0));

    return (stated ? CLAIM_STATED : 0U) | (layout->disk->flaw[0] ? 0U : CLAIM_WHOLE_TRACKS) |
           (is_usual_count(geometry->tracks) ? CLAIM_USUAL_TRACKS : 0U);
}

/* NEWDOS/80's directory is also reached, by chance, in a dump that lacks a track or has each one twice. */
static bool suits_shape(const struct layout *layout)
{
    const struct geometry *geometry = &layout->disk->geometry;

    if (layout->dos->scheme == SCHEME_LUMPS &&
        ((geometry->mixed_sectors && !layout->first_track) ||
         (layout->sides < geometry->sides && trsdos_pdrive_lumps(layout) == 0))) {
        return false;
    }
    return geometry->first_sector == (layout->dos->scheme == SCHEME_MODEL3);
}

/* Returns how many shapes have a layout. */
static unsigned read_shapes(struct disk *disk, const struct fs_type *type, enum lead lead,
                            struct reading *out)
{
    unsigned count = 0;

    for (unsigned shape = 0; shape < BARE_SHAPES; shape++) {
        struct reading *reading = &out[count];

        if (bare_take_shape(disk, shape) && trsdos_find_layout(disk, type, lead, &reading->candidate) &&
            suits_shape(&reading->candidate.layout)) {
            reading->mapping = mapping_of(&reading->candidate.layout);
            reading->shape = shape;
            reading->claim = claim_of(&reading->candidate.layout);
            count++;
            if (shape == BARE_JV1 && reading->candidate.flawless &&
                reading->claim > CLAIM_STATED + CLAIM_WHOLE_TRACKS) {
                break;
            }
        }
    }
    return count;
}

static bool read_alike(const struct reading *a, const struct reading *b)
{
    return memcmp(&a->mapping, &b->mapping, sizeof a->mapping) == 0;
}

/* The reading whose files fit best, or NULL if that leaves their bytes open. */
static const struct reading *choose_mapping(const struct reading *readings, unsigned count)
{
    const struct reading *best = count > 0 ? readings : NULL;

    for (unsigned i = 1; i < count; i++) {
        if (trsdos_fits_better(&readings[i].candidate.fit, &best->candidate.fit)) {
            best = &readings[i];
        }
    }
    for (unsigned i = 0; i < count; i++) {
        if (!read_alike(&readings[i], best) &&
            !trsdos_fits_better(&best->candidate.fit, &readings[i].candidate.fit)) {
            return NULL;
        }
    }
    return best;
}

/* Of the readings that are like `model`, the first with the best claim. JV1 needs no proof: it is what such a
 * file is taken for everywhere. */
static const struct reading *choose_shape(const struct reading *readings, unsigned count,
                                          const struct reading *model, bool *proven)
{
    const struct reading *best = model;
    unsigned equals = 0;

    for (unsigned i = count; i-- > 0;) {
        if (read_alike(&readings[i], model) && readings[i].claim >= best->claim) {
            equals = readings[i].claim > best->claim ? 1 : equals + 1;
            best = &readings[i];
        }
    }
    *proven = best->shape == BARE_JV1 || (equals == 1 && best->claim >= CLAIM_STATED);
    return best;
}

bool trsdos_settle_dump(struct disk *disk, const struct fs_type *type, enum lead lead, struct candidate *best)
{
    struct reading readings[BARE_SHAPES];
    unsigned count = read_shapes(disk, type, lead, readings);
    const struct reading *chosen = choose_mapping(readings, count);
    const struct layout *layout = &best->layout;
    bool proven;

    if (!chosen) {
        bare_take_first_shape(disk);
        return false;
    }
    chosen = choose_shape(readings, count, chosen, &proven);
    *best = chosen->candidate;
    bare_take_shape(disk, chosen->shape);
    bare_settle(disk, proven, trsdos_data_mark(layout));
    for (unsigned sector = 0; sector < trsdos_directory_granules(layout) * layout->granule_sectors;
         sector++) {
        bare_imply_mark(disk, trsdos_directory_index(layout, sector), trsdos_directory_mark(layout));
    }
    return true;
}
